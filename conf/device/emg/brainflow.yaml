# Any BrainFlow board; by default its synthetic one
name: brainflow
_target_: semgx_devices.BrainFlow
board_id: -1
port: null
inputs: null
