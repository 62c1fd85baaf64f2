# Butterworth band-pass from 20 to 450 Hz, and a mains notch
filters:
  band: {_target_: semgx.signal.design.butterworth, low_hz: 20, high_hz: 450, order: 4}
  notch: {_target_: semgx.signal.design.notch, width_hz: 2}
