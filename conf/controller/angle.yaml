# The robot follows the estimated angle
name: angle
_target_: semgx.control.controllers.angle.FollowAngle
