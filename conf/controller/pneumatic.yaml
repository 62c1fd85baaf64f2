# Two opposed pneumatic muscles follow the estimated angle
name: pneumatic
_target_: semgx.control.controllers.pneumatic.Pneumatic
