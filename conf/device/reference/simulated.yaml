# An IMU on the simulated arm, and a torque sensor if the session has one
name: simulated
_target_: semgx_devices.simulation.SimulatedReference
