# The same, then a Kalman filter on the samples
defaults: [fir, _self_]
filters:
  kalman: {_target_: semgx.signal.design.sample_kalman, noise_ratio: 1.0}
