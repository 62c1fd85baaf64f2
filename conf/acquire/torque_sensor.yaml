# Elbow cycles against a drive with a torque sensor: biceps and triceps at 1000 Hz
defaults:
  - /subjects@subjects: four
  - /muscles@muscles: biceps_triceps
  - _self_

joint: elbow
movement: cycles
end_deg: 90
period_s: 4
cycles: 2
torque_sensor: true
