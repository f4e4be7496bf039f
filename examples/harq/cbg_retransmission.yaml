# Ten code blocks form CBGs of 3, 3, 2 and 2. Only the second CBG fails and is sent again: 1011,
# then 1111. See what the UE does when the CBG bits do not fit the PUCCH:
#   nru harq cbg_retransmission.yaml --set harq.variants.cbg_bundling=over_capacity
harq:
  codebook: type2
  cells: [{max_cbgs: 4}]
events:
  - dci: {slot: 0, k1: 2, ndi: [1], decoded: [AAAANAAAAA]}
  - feedback: {slot: 2, max_bits: 2}
  - dci: {slot: 4, k1: 2, ndi: [1], cbgti: "0100", decoded: [NNNAAANNNN]}
  - feedback: {slot: 6}
