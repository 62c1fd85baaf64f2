# Log covariance and log MAV, each of the signal and of two differences
names:
  - {name: LOGCOV, ridge: 0.01}
  - {name: LOGCOV, ridge: 0.01, order: 1}
  - {name: LOGCOV, ridge: 0.01, order: 2}
  - LOGMAV
  - {name: LOGMAV, order: 1}
  - {name: LOGMAV, order: 2}
