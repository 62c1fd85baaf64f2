"""A decoder as C for microcontrollers."""
