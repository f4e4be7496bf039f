# Enhanced Type-2. LBT blocks group 0's feedback, so the gNB leaves its NFI alone and asks for it
# again with a DCI of group 1: 10, then 101. The plain codebook has no second chance:
#   nru harq lbt_failure.yaml --set harq.codebook=type2
harq:
  codebook: enhanced_type2
events:
  - dci: {slot: 0, k1: 3, c_dai: 1, group: 0, decoded: [A]}
  - dci: {slot: 1, k1: 2, c_dai: 2, group: 0, harq_process: 1, decoded: [N]}
  - feedback: {slot: 3, lbt_failed: true}
  - dci: {slot: 6, k1: 2, c_dai: 1, group: 1, harq_process: 2, decoded: [A],
          requested_groups: 2, other_nfi: 0, other_t_dai: 2}
  - feedback: {slot: 8}
