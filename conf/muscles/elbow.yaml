# The four muscles of the elbow angle study
names:
  - biceps
  - brachioradialis
  - triceps
  - anconeus
