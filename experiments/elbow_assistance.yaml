# Muscle RMS with no exoskeleton, with it unpowered and with it powered (Tang 2014)
defaults:
  - elbow_4_3_1
  - override /acquire: elbow_assistance
