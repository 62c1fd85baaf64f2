# Public: 11 hand gestures, 4 subjects, a train and a test session, 10 channels at 1000 Hz
name: gestures
