# Five movements from wavelet variance, with rejection (Gu)
defaults:
  - override /acquire: gestures
  - override /preprocess: none
  - override /window: 200-100
  - override /features: wavelet_variance
  - override /model: 12-14-5
  - override /trainer: gradient_descent_short
  - override /split: auto
  - override /controller: gesture

target: class
decision:
  rule: threshold
subsets:
  gestures:
    classes: [2, 4, 5, 6, 7]
    muscles: [ch0, ch2, ch5, ch7]
