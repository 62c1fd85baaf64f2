"""An Optuna search that selects on validation trials, and tests its winner on unseen ones."""
