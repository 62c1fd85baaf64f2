# A current drive or two pressure valves on analog outputs; needs a hardware watchdog
name: analog_out
_target_: semgx_devices.AnalogOut
drives: current
board: usb4704
range_volts: [0.0, 5.0]
zero_volts: null
amps_per_volt: null
mpa_per_volt: 0.06
park_deg: 0.0
safe_state: release
