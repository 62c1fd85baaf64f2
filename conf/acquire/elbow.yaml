# Elbow cycles from 0 to 90° with 1 kg: 6 subjects, 4 muscles at 1024 Hz
defaults:
  - /subjects@subjects: six
  - /muscles@muscles: elbow
  - _self_

joint: elbow
movement: cycles
end_deg: 90
period_s: 4
cycles: 2
load_kg: 1
rate_hz: 1024

# Made up. They are stored with simulated recordings only.
subjects:
  measures:
    s1: {mass_kg: 72.0, height_m: 1.76, forearm_length_m: 0.265, hand_length_m: 0.19}
    s2: {mass_kg: 58.0, height_m: 1.63, forearm_length_m: 0.24, hand_length_m: 0.175}
    s3: {mass_kg: 81.0, height_m: 1.83, forearm_length_m: 0.275, hand_length_m: 0.2}
    s4: {mass_kg: 64.0, height_m: 1.69, forearm_length_m: 0.25, hand_length_m: 0.18}
    s5: {mass_kg: 76.0, height_m: 1.78, forearm_length_m: 0.27, hand_length_m: 0.19}
    s6: {mass_kg: 55.0, height_m: 1.6, forearm_length_m: 0.235, hand_length_m: 0.17}
