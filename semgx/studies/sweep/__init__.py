"""Sweeps: every combination of some overrides, each as an ordinary run."""
