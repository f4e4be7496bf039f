# Type-2 on two cells. The UE misses the second and the last of four DCIs. The counter DAI shows
# the first gap and the total DAI the second, so the size is right: 1010.
#   nru harq missed_dci.yaml --explain
harq:
  codebook: type2
  cells: [{}, {}]
events:
  - dci: {slot: 0, k1: 4, c_dai: 1, t_dai: 2, decoded: [A]}
  - dci: {slot: 1, k1: 3, c_dai: 3, t_dai: 4, harq_process: 1, decoded: [A]}
  - feedback: {slot: 4}
