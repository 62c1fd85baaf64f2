"""Powered joints."""
