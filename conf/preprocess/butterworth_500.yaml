# Butterworth band-pass from 20 to 500 Hz, and a mains notch (Li)
defaults: [butterworth, _self_]
filters:
  band: {high_hz: 500}
