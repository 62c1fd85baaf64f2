# Adam for gru, augmented_mlp and the ensembles, which draw random batches
name: minibatch
_target_: semgx.models.trainers.Adam
epochs: 400
learning_rate: 0.02
weight_decay: 0.0
