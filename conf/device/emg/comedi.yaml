# An Advantech PCL-818HD or another comedi board, on Linux
name: comedi
_target_: semgx_devices.Comedi
device: /dev/comedi0
rate_hz: 1000.0
range_index: 0
inputs: null
gain: 1000.0
zero_volts: 0.0
