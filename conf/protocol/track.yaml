# Only track, with protocol.model=MODEL
name: track
