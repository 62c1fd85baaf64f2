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
