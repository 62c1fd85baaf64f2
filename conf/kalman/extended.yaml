# The same with soft end stops that keep the estimate in the joint's range
name: extended
