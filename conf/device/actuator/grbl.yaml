# A geared stepper on GRBL 1.1
name: grbl
_target_: semgx_devices.Grbl
port: null
axis: X
park_deg: 0.0
steps_per_deg: null
safe_state: hold
