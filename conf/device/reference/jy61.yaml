# A WitMotion JY61 IMU, or the difference of two
name: jy61
_target_: semgx_devices.Jy61
port: null
second_port: null
baud: null
rate_hz: null
axis: roll
invert: false
offset_deg: 0.0
