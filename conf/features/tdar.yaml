# Hudgins' set with four autoregressive coefficients
names: [TDAR]
