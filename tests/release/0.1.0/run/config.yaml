# Repeat this run with: semgx run config.yaml
name: elbow_4_3_1
seed: 0
target: angle
protocol:
  name: full
  model: null
  trust: false
subjects:
  names:
  - s1
  measures: {}
muscles:
  names: null
data:
  rate_hz: null
  time_column: null
  time_unit: null
  encoding: null
  separator: null
  decimal: null
  skip_rows: 0
  sheet: null
  name: acquired
  path: null
  target: null
  angle: null
  trials: null
  classes: null
  where: {}
  conditions: {}
  pattern: null
  channels: {}
  units: {}
  rates_hz: {}
  offsets_s: {}
  max_gap_ms: 250.0
  cut:
    by: none
    column: null
    skip: []
    cycles: 1
    parts: 5
    shortest_s: 0.5
  measures: null
  simulated: false
subsets: {}
acquire:
  subjects:
    names:
    - s1
    - s2
    - s3
    - s4
    - s5
    - s6
    measures:
      s1:
        mass_kg: 72.0
        height_m: 1.76
        forearm_length_m: 0.265
        hand_length_m: 0.19
      s2:
        mass_kg: 58.0
        height_m: 1.63
        forearm_length_m: 0.24
        hand_length_m: 0.175
      s3:
        mass_kg: 81.0
        height_m: 1.83
        forearm_length_m: 0.275
        hand_length_m: 0.2
      s4:
        mass_kg: 64.0
        height_m: 1.69
        forearm_length_m: 0.25
        hand_length_m: 0.18
      s5:
        mass_kg: 76.0
        height_m: 1.78
        forearm_length_m: 0.27
        hand_length_m: 0.19
      s6:
        mass_kg: 55.0
        height_m: 1.6
        forearm_length_m: 0.235
        hand_length_m: 0.17
  muscles:
    names:
    - biceps
    - brachioradialis
    - triceps
    - anconeus
  trials: 2
  joint: elbow
  movement: cycles
  start_deg: 0.0
  end_deg: 90
  period_s: 0.7
  cycles: 1
  hold_s: 0.05
  load_kg: 1
  torque_sensor: false
  gestures:
  - wrist_flexion
  - wrist_extension
  - elbow_flexion
  - pronation
  - supination
  gesture_sets:
  - train
  - test
  conditions: {}
  rest_s: 120.0
  countdown_s: 3.0
  check_s: 3.0
  silence_s: 2.0
  rate_hz: 1024
  real_time: false
  path: null
  redo: []
preprocess:
  mains_hz: auto
  filters:
    high_pass:
      _target_: semgx.signal.design.butterworth
      low_hz: 50
      order: 4
    rectify:
      _target_: semgx.signal.filters.Rectify
    low_pass:
      _target_: semgx.signal.design.butterworth
      high_hz: 10
      order: 4
  max_gap_ms: 20.0
window:
  length_ms: 200
  step_ms: 50
features:
  names:
  - RMS
inputs:
  joint: false
  components: null
kalman:
  name: none
  acceleration_sd: null
  measurement_sd: null
  end_stop_fraction: 0.1
decision:
  rule: argmax
  min_confidence: 0.0
  votes: 1
split:
  name: leave_one_trial_out
  test: []
  test_fraction: 0.2
  calibration: []
  calibration_level: mean
  train_on_calibration: false
analysis:
  controls: true
  fatigue_limit: 0.15
  condition: exoskeleton
safety:
  armed: false
  min_deg: null
  max_deg: null
  speed_deg_s: null
  acceleration_deg_s2: null
  torque_nm: null
  torque_rise_s: null
  pressure_mpa: 0.6
  pressure_rise_s: null
  start_s: null
  following_error_deg: null
  following_error_ms: 300.0
  overtravel_deg: 5.0
  stale_ms: null
  electrode_ms: null
  lifted_level: null
  watchdog_ms: 250.0
track:
  trials: 1
  seconds: null
  view: false
  port: 0
mlflow:
  uri: null
  run_name: null
device:
  emg:
    name: simulated
    _target_: semgx_devices.simulation.SimulatedEmg
  reference:
    name: simulated
    _target_: semgx_devices.simulation.SimulatedReference
  actuator:
    name: simulated
    _target_: semgx_devices.plants.robot.SimulatedRobot
model:
  name: 4-3-1
  _target_: semgx.models.mlp.Mlp
  hidden: 3
  activation: sigmoid
  output: linear
trainer:
  name: levenberg_marquardt
  _target_: semgx.models.trainers.LevenbergMarquardt
  epochs: 25
  weight_decay: 0.0001
controller:
  name: pneumatic
  _target_: semgx.control.controllers.pneumatic.Pneumatic
