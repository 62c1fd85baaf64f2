# Eight subjects, as in the forearm and wrist study
names: [s1, s2, s3, s4, s5, s6, s7, s8]
