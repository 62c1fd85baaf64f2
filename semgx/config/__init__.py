"""Hydra composition, and checking a config into plain objects."""
