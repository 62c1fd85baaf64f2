"""What a person is asked to do: the session's options, its plan of trials, and its cues."""
