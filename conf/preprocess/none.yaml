# No filter, as for data that are already an envelope
filters: {}
