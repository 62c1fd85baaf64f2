# Recommended for gestures: LDA and an MLP on the log covariance of one window
defaults:
  - override /acquire: gestures
  - override /preprocess: high_pass
  - override /window: 200-100
  - override /features: log_covariance_amplitudes
  - override /model: lda_mlp
  - override /trainer: minibatch
  - override /split: auto
  - override /controller: gesture

target: class
decision:
  min_confidence: 0.5
  votes: 3
