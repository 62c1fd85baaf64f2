"""Finding the trials in a folder, from file names and sidecars alone."""
