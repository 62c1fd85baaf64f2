# Cautious limits for a real actuator, which also needs armed, min_deg and max_deg
armed: false
