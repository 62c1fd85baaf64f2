# The trials that match split.test=GLOB are tested
name: by_name
