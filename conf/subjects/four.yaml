# Four subjects
names: [s1, s2, s3, s4]
