# The option that each group starts with. Every other default is in its schema.
defaults:
  - _self_
  - protocol: full
  - data: acquired
  - subjects: all
  - muscles: all
  - acquire: forearm
  - device/emg: simulated
  - device/reference: simulated
  - device/robot_reference: null
  - device/actuator: simulated
  - preprocess: butterworth
  - window: 250-50
  - features: mav_mnf_wavelet
  - model: 15-6-1
  - trainer: levenberg_marquardt
  - kalman: none
  - split: leave_one_trial_out
  - controller: angle
  - safety: default
  - mlflow: local
  - search: null
  - experiment: forearm_15_6_1
  # Hydra's log files and its copies of the config could hold a URL's password.
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

hydra:
  output_subdir: null
  job:
    name: semgx
    chdir: false
  run:
    dir: outputs/${safe_name:${name}}/${now:%Y-%m-%d_%H-%M-%S-%f}
  sweep:
    dir: outputs/sweeps/${now:%Y-%m-%d_%H-%M-%S-%f}
    subdir: ${hydra.job.num}
