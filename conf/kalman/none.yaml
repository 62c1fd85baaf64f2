# The model's estimate as it is
name: none
