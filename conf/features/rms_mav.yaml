# Root mean square and mean absolute value (Li)
names: [RMS, MAV]
