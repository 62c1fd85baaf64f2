# The three muscles of the elbow torque study
names:
  - biceps
  - triceps
  - brachioradialis
