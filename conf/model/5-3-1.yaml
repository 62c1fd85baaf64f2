# 3 tanh nodes and a tanh output (Li)
name: 5-3-1
_target_: semgx.models.mlp.Mlp
hidden: 3
activation: tanh
output: tanh
