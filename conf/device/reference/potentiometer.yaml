# A potentiometer on a spare input of the EMG board, or on its own Arduino
name: potentiometer
_target_: semgx_devices.Potentiometer
input: 5
port: null
zero_volts: 2.5
deg_per_volt: 60.0
