# Gated recurrent units, which remember earlier windows
name: gru
_target_: semgx.models.augmented.Gru
hidden: 32
copies: 1
crop_s: 3.0
augmentation: {noise: 0.1, muscle_shift: 0.15, common_shift: 0.1, stretch: 0.4}
