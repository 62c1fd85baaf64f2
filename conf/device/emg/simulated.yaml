# The simulated arm's EMG, with hum, crosstalk, an amplifier's bias and fatigue
name: simulated
_target_: semgx_devices.simulation.SimulatedEmg
