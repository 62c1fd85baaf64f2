# Mean absolute value
names: [MAV]
