# Full-batch Adam
name: adam
_target_: semgx.models.trainers.Adam
epochs: 1000
learning_rate: 0.01
weight_decay: 0.0001
