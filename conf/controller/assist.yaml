# The robot adds a share of the estimated torque, in the direction of movement
name: assist
_target_: semgx.control.controllers.assist.Assist
ratio: 0.3
