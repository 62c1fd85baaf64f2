# Momentum with an adaptive rate, and early stopping (Li)
name: momentum
_target_: semgx.models.trainers.Momentum
epochs: 3000
learning_rate: 0.01
momentum: 0.5
goal: 0.001
validation_fraction: 0.25
