# High-pass at 50 Hz, rectify, low-pass at 10 Hz (Tang)
filters:
  high_pass: {_target_: semgx.signal.design.butterworth, low_hz: 50, order: 4}
  rectify: {_target_: semgx.signal.filters.Rectify}
  low_pass: {_target_: semgx.signal.design.butterworth, high_hz: 10, order: 4}
