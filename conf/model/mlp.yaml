# A network of any width and depth, such as model.hidden=[32,16]
name: mlp
_target_: semgx.models.mlp.Mlp
hidden: 16
activation: tanh
output: linear
