# Forearm rotation from 0 to 180° in 5 s: 8 subjects, 5 muscles at 1000 Hz
defaults:
  - /subjects@subjects: eight
  - /muscles@muscles: forearm
  - _self_

joint: forearm
movement: ramp
end_deg: 180
period_s: 5
