# Matrix logarithms of the covariance of the signal and of its first difference
names: [LOGCOV, {name: LOGCOV, order: 1}]
