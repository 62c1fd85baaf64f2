# An Advantech USB-4704, through DAQNavi
name: usb4704
_target_: semgx_devices.Usb4704
device: "USB-4704,BID#0"
rate_hz: 1000.0
inputs: null
gain: 1000.0
zero_volts: 0.0
