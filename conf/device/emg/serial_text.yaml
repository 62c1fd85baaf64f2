# Numbers on lines from a serial port, as most home-made rigs send
name: serial_text
_target_: semgx_devices.SerialText
port: null
baud: 115200
rate_hz: null
inputs: null
