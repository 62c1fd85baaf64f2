# Least squares with an intercept
name: linear
_target_: semgx.models.linear.LeastSquares
ridge: 0.0
