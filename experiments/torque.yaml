# Recommended for a torque or a force, from EMG alone: a GRU and an MLP on log amplitudes
defaults:
  - override /acquire: torque_sensor
  - override /preprocess: butterworth
  - override /window: 250-50
  - override /features: log_amplitudes
  - override /model: ensemble
  - override /trainer: minibatch
  - override /controller: assist

target: torque
