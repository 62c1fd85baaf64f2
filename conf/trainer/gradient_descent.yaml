# Plain full-batch gradient descent (Zhang)
name: gradient_descent
_target_: semgx.models.trainers.GradientDescent
epochs: 10000
learning_rate: 0.01
goal: 0.001
