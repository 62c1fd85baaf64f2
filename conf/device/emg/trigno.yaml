# Delsys Trigno, through its Control Utility over TCP
name: trigno
_target_: semgx_devices.Trigno
host: 127.0.0.1
port: 50040
data_port: null
inputs: null
