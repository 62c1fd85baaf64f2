# Error against the number of weights, over features and hidden nodes: a Pareto front
sampler: tpe
objective: error_and_size
pick: smallest
space:
  features: {choices: [mav, rms_mav, htd, log_amplitudes]}
  model.hidden: {low: 1, high: 24, log: true}
