# Type-3. A PDSCH at the end of a channel occupancy gets no timing. A DCI without a PDSCH later
# collects each process's result and NDI: 00110000.
harq:
  codebook: type2
  one_shot: {ndi: true}
  cells: [{harq_processes: 4}]
events:
  - dci: {slot: 0, k1: -1, harq_process: 1, ndi: [1], decoded: [A]}
  - dci: {slot: 9, k1: 2, one_shot: true}
  - feedback: {slot: 11}
