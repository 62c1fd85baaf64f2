# Butterworth high-pass at 20 Hz, and a mains notch
filters:
  high_pass: {_target_: semgx.signal.design.butterworth, low_hz: 20, order: 2}
  notch: {_target_: semgx.signal.design.notch, width_hz: 2}
