# Root mean square (Tang)
names: [RMS]
