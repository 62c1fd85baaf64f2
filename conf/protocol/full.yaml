# Acquire (unless the data are already recorded), train and track
name: full
