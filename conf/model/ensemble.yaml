# The mean of two GRUs and of two MLPs on smoothed inputs, for an angle
name: ensemble
_target_: semgx.models.ensemble.Ensemble
hidden: 32
residual: false
members:
  gru:
    _target_: semgx.models.augmented.Gru
    copies: 2
    crop_s: 2.0
    augmentation: {stretch: 0.4}
  mlp:
    _target_: semgx.models.augmented.AugmentedMlp
    copies: 2
    smoothing_s: [0.2, 0.6]
    augmentation: {mixup: 0.3}
