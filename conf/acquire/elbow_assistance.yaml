# The elbow cycles with no exoskeleton, with it unpowered and with it powered
defaults:
  - elbow
  - _self_

trials: 3
conditions:
  exoskeleton: [none, unpowered, powered]
