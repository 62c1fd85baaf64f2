# 3 sigmoid nodes and a linear output (Tang)
name: 4-3-1
_target_: semgx.models.mlp.Mlp
hidden: 3
activation: sigmoid
output: linear
