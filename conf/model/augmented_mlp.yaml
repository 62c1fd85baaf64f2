# Two ReLU layers on a window and on smoothed copies of it
name: augmented_mlp
_target_: semgx.models.augmented.AugmentedMlp
hidden: 48
copies: 1
smoothing_s: [0.2, 0.6]
augmentation: {noise: 0.1, muscle_shift: 0.15, common_shift: 0.1, mixup: 0.3}
