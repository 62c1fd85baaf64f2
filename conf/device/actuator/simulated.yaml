# A simulated robot that takes angles, torques or pressures
name: simulated
_target_: semgx_devices.plants.robot.SimulatedRobot
