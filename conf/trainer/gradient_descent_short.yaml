# The same with 500 large steps (Gu)
defaults: [gradient_descent, _self_]
name: gradient_descent_short
epochs: 500
learning_rate: 0.5
