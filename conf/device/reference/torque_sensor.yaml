# A torque sensor on a spare input of the EMG board, or on its own Arduino
name: torque_sensor
_target_: semgx_devices.TorqueSensor
input: 5
port: null
zero_volts: 2.5
nm_per_volt: 10.0
