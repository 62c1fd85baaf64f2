"""Runs side by side: in tables with statistics, and in the MLflow UI."""
