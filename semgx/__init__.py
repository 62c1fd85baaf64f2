"""Repeatable surface EMG experiments."""

__version__ = "0.1.0"
