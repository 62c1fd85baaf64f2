# FIR band-pass from 20 to 200 Hz, which also removes the bias, and a mains notch (Zhang)
filters:
  band: {_target_: semgx.signal.design.fir_bandpass, low_hz: 20, high_hz: 200, length_ms: 64}
  notch: {_target_: semgx.signal.design.notch, width_hz: 4}
