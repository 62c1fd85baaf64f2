# Six subjects, as in the elbow angle study, with made-up body measures
names: [s1, s2, s3, s4, s5, s6]
measures:
  s1: {mass_kg: 72.0, height_m: 1.76, forearm_length_m: 0.265, hand_length_m: 0.19}
  s2: {mass_kg: 58.0, height_m: 1.63, forearm_length_m: 0.24, hand_length_m: 0.175}
  s3: {mass_kg: 81.0, height_m: 1.83, forearm_length_m: 0.275, hand_length_m: 0.2}
  s4: {mass_kg: 64.0, height_m: 1.69, forearm_length_m: 0.25, hand_length_m: 0.18}
  s5: {mass_kg: 76.0, height_m: 1.78, forearm_length_m: 0.27, hand_length_m: 0.19}
  s6: {mass_kg: 55.0, height_m: 1.6, forearm_length_m: 0.235, hand_length_m: 0.17}
