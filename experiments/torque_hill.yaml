# Elbow torque from a Hill muscle model (Li 2023)
defaults:
  - override /acquire: torque
  - override /preprocess: butterworth_500
  - override /window: 250-50
  - override /features: mav
  - override /model: hill
  - override /controller: assist

target: torque
inputs:
  joint: true
