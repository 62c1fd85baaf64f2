# Mean absolute value, mean frequency and the RMS of the db4 level-3 detail (Zhang)
names: [MAV, MNF, WRMS]
