# Torque as a linear function of the muscles' envelopes (Gu)
defaults:
  - override /acquire: torque_sensor
  - override /preprocess: butterworth
  - override /window: 250-50
  - override /features: mav
  - override /model: linear
  - override /controller: assist

target: torque
