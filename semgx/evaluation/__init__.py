"""Splits, metrics, controls and statistics."""
