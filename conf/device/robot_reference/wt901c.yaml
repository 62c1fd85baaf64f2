# A WitMotion WT901C IMU on the robot, or the difference of two
defaults:
  - /device/reference/wt901c@_here_
  - _self_
section: device.robot_reference
