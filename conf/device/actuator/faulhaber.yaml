# A DC motor on a FAULHABER MCDC 2805: position, or assistance under a current limit
name: faulhaber
_target_: semgx_devices.Faulhaber
port: null
baud: 9600
gear_ratio: 100.0
zero_deg: 0.0
torque_constant_nm_a: 0.04
max_current_a: 2.0
safe_state: hold
