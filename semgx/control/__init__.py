"""From estimates to motion: controllers, the guard and the loop."""
