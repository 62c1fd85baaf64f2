# Six subjects, as in the elbow angle study
names: [s1, s2, s3, s4, s5, s6]
