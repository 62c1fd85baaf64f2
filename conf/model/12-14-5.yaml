# 14 sigmoid nodes and a linear output for each class (Gu)
name: 12-14-5
_target_: semgx.models.mlp.Mlp
hidden: 14
activation: sigmoid
output: linear
