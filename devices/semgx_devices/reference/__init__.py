"""Sources of the measured angle or torque."""
