"""Networks and their trainers, other models, Kalman filters and biomechanics."""
