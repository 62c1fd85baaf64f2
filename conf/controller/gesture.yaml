# A recognised gesture turns its joint at a steady speed
name: gesture
_target_: semgx.control.controllers.gesture.GestureDrive
