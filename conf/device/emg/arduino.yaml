# An Arduino with the semgx sketch: up to 6 channels at 1000 Hz
name: arduino
_target_: semgx_devices.Arduino
port: null
inputs: null
gain: 1000.0
zero_volts: 1.5
clip_volts: [0.0, 3.0]
