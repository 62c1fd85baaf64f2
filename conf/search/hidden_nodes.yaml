# Every width from 2 to 20 hidden nodes
sampler: grid
space:
  model.hidden: {low: 2, high: 20}
