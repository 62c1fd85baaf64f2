"""Turning recordings into trials: muscles, targets, one clock and one set of units."""
