# The mean of a GRU and an MLP on smoothed inputs, for an angle or a torque
name: ensemble
_target_: semgx.models.ensemble.Ensemble
hidden: 32
members:
  gru:
    _target_: semgx.models.augmented.Gru
    copies: 1
    augmentation: {stretch: 0.4}
  mlp:
    _target_: semgx.models.augmented.AugmentedMlp
    copies: 1
    smoothing_s: [0.2, 0.6]
    augmentation: {mixup: 0.3}
