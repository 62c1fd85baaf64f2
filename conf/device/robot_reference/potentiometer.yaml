# A potentiometer on the robot, on a spare input or its own Arduino
defaults:
  - /device/reference/potentiometer@_here_
  - _self_
section: device.robot_reference
input: 4
