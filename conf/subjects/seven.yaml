# Seven subjects, as in the elbow torque study
names: [s1, s2, s3, s4, s5, s6, s7]
