# A Hill muscle model of torque, fitted within these bounds (Li)
name: hill
_target_: semgx.models.hill.Hill
extensors: ["*tri*", "*anconeus*", "*ext*"]
bounds:
  shape: [-3.0, -0.001]
  force_n: [5, 2500]
  moment_arm_m: [0.015, 0.08]
  fibre_length_m: [0.06, 0.2]
  optimal_angle_deg: [0, 140]
  pennation_deg: [0, 15]
