# Recommended for a joint angle: GRUs and MLPs on log amplitudes
defaults:
  - override /acquire: elbow
  - override /preprocess: butterworth
  - override /window: 250-50
  - override /features: log_amplitudes
  - override /model: ensemble
  - override /trainer: minibatch

target: angle
