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
