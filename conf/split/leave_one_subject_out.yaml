# Each subject is tested by a decoder of the others; see split.calibration
name: leave_one_subject_out
