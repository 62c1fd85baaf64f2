# One subject, s1
names: [s1]
