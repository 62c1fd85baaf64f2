# Wrist angle by the same method (Zhang 2020)
defaults:
  - forearm_15_6_1
  - override /acquire: wrist
