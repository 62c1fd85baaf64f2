# A linear filter of value and velocity, with fitted noise
name: constant_velocity
