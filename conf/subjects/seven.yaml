# The seven subjects of Li et al. 2023, with the body measures of its Table 1
names: [s1, s2, s3, s4, s5, s6, s7]
measures:
  s1: {mass_kg: 70.2, height_m: 1.65, forearm_length_m: 0.25, hand_length_m: 0.18}
  s2: {mass_kg: 60.5, height_m: 1.75, forearm_length_m: 0.262, hand_length_m: 0.191}
  s3: {mass_kg: 79.5, height_m: 1.8, forearm_length_m: 0.273, hand_length_m: 0.19}
  s4: {mass_kg: 53.5, height_m: 1.78, forearm_length_m: 0.279, hand_length_m: 0.194}
  s5: {mass_kg: 64.4, height_m: 1.66, forearm_length_m: 0.26, hand_length_m: 0.181}
  s6: {mass_kg: 70.0, height_m: 1.72, forearm_length_m: 0.27, hand_length_m: 0.187}
  s7: {mass_kg: 65.3, height_m: 1.67, forearm_length_m: 0.262, hand_length_m: 0.182}
