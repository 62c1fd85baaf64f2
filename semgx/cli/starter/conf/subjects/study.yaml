# The people in my study. Use codes, not names: they appear in reports and in MLflow.

# The subjects to use, such as [s1, s2]. Null takes all that the data bring.
names: null

# Body measures are needed only where a torque is computed from the elbow's angle.
measures: {}
#  s1: {mass_kg: 70, height_m: 1.75, forearm_length_m: 0.26, hand_length_m: 0.19}
