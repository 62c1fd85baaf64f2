# The Kalman filter, its process noise and its end stops, by TPE with pruning
sampler: tpe
prune: true
space:
  kalman: {choices: [constant_velocity, extended]}
  kalman.acceleration_sd: {low: 1.0, high: 10000.0, log: true}
  kalman.end_stop_fraction: {low: 0.02, high: 0.3}
