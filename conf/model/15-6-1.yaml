# 6 tanh nodes and a linear output (Zhang)
name: 15-6-1
_target_: semgx.models.mlp.Mlp
hidden: 6
activation: tanh
output: linear
