# My study. `semgx run` in this folder runs it, and any key can be overridden: model.hidden=8
#
# Each `override` picks an option of a config group; `semgx list` shows them all.
defaults:
  # Start from a study, or from a recommended recipe: angle, gesture or torque.
  - elbow_4_3_1
  # Who takes part: conf/subjects/study.yaml.
  - override /subjects: study
  # `acquired` records from the devices, which are simulated until you choose others.
  # For your own recordings, put them in data/ and change this to `files`.
  - override /data: acquired
  - override /kalman: extended
  # - override /device/emg: arduino

seed: 0

# With `files`, take the # off these lines. `semgx inspect FILE` shows a file's columns.
# data:
#   path: data
#   target: angle      # the column to estimate
#   rate_hz: 1000      # only if the files have neither a time column nor a rate

# The muscles to use, in order. Without this, all that the data bring.
# muscles:
#   names: [biceps, triceps]

# The recording session, with `acquired`.
acquire:
  subjects:
    names: [s1, s2]
  trials: 4
