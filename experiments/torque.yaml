# Recommended for a torque or a force, from EMG alone: a linear fit that GRUs and MLPs correct
defaults:
  - override /acquire: torque_sensor
  - override /preprocess: butterworth
  - override /window: 250-50
  - override /features: log_amplitudes_mav
  - override /model: residual_ensemble
  - override /trainer: minibatch
  - override /controller: assist

target: torque
