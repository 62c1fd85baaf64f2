# A WitMotion WT901C IMU, or the difference of two
name: wt901c
_target_: semgx_devices.Wt901c
port: null
second_port: null
baud: null
rate_hz: null
axis: roll
invert: false
offset_deg: 0.0
