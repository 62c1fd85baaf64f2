"""EMG sources."""
