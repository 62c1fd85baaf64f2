# Elbow angle from four envelopes, driving pneumatic muscles (Tang 2014)
defaults:
  - override /acquire: elbow
  - override /preprocess: envelope
  - override /window: 200-50
  - override /features: rms
  - override /model: 4-3-1
  - override /trainer: levenberg_marquardt
  - override /controller: pneumatic

target: angle
