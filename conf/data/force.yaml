# Public: muscle force, 2 trials, 1 channel at 2000 Hz
name: force
