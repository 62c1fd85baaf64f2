# Elbow torque from EMG, angle and velocity through PCA, with assistance (Li 2023)
defaults:
  - override /acquire: torque
  - override /preprocess: butterworth_500
  - override /window: 25-25
  - override /features: rms_mav
  - override /model: 5-3-1
  - override /trainer: pso
  - override /split: holdout
  - override /controller: assist

target: torque
inputs:
  joint: true
  components: auto
