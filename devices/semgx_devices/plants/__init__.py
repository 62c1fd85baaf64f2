"""Simulated robots. Each moves on by one step for each command, so none needs a clock."""
