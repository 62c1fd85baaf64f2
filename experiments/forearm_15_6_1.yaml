# Forearm rotation from five muscles, with an extended Kalman filter (Zhang 2020)
defaults:
  - override /acquire: forearm
  - override /preprocess: fir
  - override /window: 250-50
  - override /features: mav_mnf_wavelet
  - override /model: 15-6-1
  - override /trainer: gradient_descent
  - override /kalman: extended

target: angle
