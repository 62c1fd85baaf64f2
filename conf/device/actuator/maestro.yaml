# A servo on a Pololu Maestro
name: maestro
_target_: semgx_devices.Maestro
port: null
channel: 0
park_deg: 0.0
centre_deg: 0.0
safe_state: hold
