# Slurm, through submitit: an array with one core for each job
defaults:
  - submitit_slurm

partition: null  # null is the cluster's default
account: null
timeout_min: 60
cpus_per_task: 1
mem_gb: 2
array_parallelism: 32  # jobs at once; each holds connections to the stores
