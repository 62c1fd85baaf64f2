# Public: wrist angle, 1 subject, 13 trials, 4 muscles at 460 Hz
name: wrist
