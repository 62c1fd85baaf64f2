"""Recordings, file readers, data sets and signal quality."""
