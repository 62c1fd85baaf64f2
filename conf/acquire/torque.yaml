# Elbow cycles from 0 to 120°, angle only: 7 subjects, 3 muscles at 1200 Hz
defaults:
  - /subjects@subjects: seven
  - /muscles@muscles: torque
  - _self_

joint: elbow
movement: cycles
end_deg: 120
period_s: 3
cycles: 2
rate_hz: 1200

# Table 1 of Li et al. 2023. They are stored with simulated recordings only.
subjects:
  measures:
    s1: {mass_kg: 70.2, height_m: 1.65, forearm_length_m: 0.25, hand_length_m: 0.18}
    s2: {mass_kg: 60.5, height_m: 1.75, forearm_length_m: 0.262, hand_length_m: 0.191}
    s3: {mass_kg: 79.5, height_m: 1.8, forearm_length_m: 0.273, hand_length_m: 0.19}
    s4: {mass_kg: 53.5, height_m: 1.78, forearm_length_m: 0.279, hand_length_m: 0.194}
    s5: {mass_kg: 64.4, height_m: 1.66, forearm_length_m: 0.26, hand_length_m: 0.181}
    s6: {mass_kg: 70.0, height_m: 1.72, forearm_length_m: 0.27, hand_length_m: 0.187}
    s7: {mass_kg: 65.3, height_m: 1.67, forearm_length_m: 0.262, hand_length_m: 0.182}
