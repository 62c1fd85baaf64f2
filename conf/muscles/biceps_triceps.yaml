# The opposed pair of the linear torque study
names:
  - biceps
  - triceps
