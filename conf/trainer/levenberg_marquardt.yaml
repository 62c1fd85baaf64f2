# Damped Gauss-Newton steps: the quickest for small networks
name: levenberg_marquardt
_target_: semgx.models.trainers.LevenbergMarquardt
epochs: 25
weight_decay: 0.0001
