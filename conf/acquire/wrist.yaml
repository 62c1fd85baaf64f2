# Wrist flexion from 0 to 50° in 5 s: 8 subjects, 5 muscles at 1000 Hz
defaults:
  - /subjects@subjects: eight
  - /muscles@muscles: wrist
  - _self_

joint: wrist
movement: ramp
end_deg: 50
period_s: 5
