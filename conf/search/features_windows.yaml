# Feature set, window length and hidden nodes together, by TPE with pruning
sampler: tpe
prune: true
space:
  features: {choices: [mav, rms_mav, htd, ls4, tdpsd, log_amplitudes]}
  window.length_ms: {low: 100, high: 350, step: 25}
  model.hidden: {low: 2, high: 20}
