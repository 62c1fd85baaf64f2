# A WitMotion JY61 IMU on the robot, or the difference of two
defaults:
  - /device/reference/jy61@_here_
  - _self_
section: device.robot_reference
