# A board with the Chords firmware, at 250 or 500 Hz
name: chords
_target_: semgx_devices.Chords
port: null
inputs: null
