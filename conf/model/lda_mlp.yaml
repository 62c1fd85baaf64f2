# The mean of LDA's and an MLP's class probabilities, from one window alone
name: lda_mlp
_target_: semgx.models.ensemble.Ensemble
hidden: 128
members:
  lda:
    _target_: semgx.models.lda.Lda
    temperature: 8.0
  mlp:
    _target_: semgx.models.augmented.AugmentedMlp
    copies: 1
    augmentation: {noise: 0.15, muscle_shift: 0, common_shift: 0, mixup: 0.4, class_scatter: 1.3}
