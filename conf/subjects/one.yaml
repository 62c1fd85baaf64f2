# One subject, s1, with made-up body measures for the simulator
names: [s1]
measures:
  s1: {mass_kg: 72.0, height_m: 1.76, forearm_length_m: 0.265, hand_length_m: 0.19}
