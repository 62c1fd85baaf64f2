# Public: elbow angle, 1 subject, 8 trials with 0 or 5 kg, 4 muscles at 2000 Hz
name: elbow
# The subject's measures were not published. These are those of an average adult.
measures: {mass_kg: 70.0, height_m: 1.75, forearm_length_m: 0.26, hand_length_m: 0.19}
