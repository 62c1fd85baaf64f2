# A Lab Streaming Layer stream, by default from this machine only
name: lsl
_target_: semgx_devices.Lsl
stream: null
scope: machine
inputs: null
