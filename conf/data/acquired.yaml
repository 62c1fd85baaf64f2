# What the acquire stage records, from the simulator or from devices
name: acquired
