# 25 ms without overlap
length_ms: 25
step_ms: 25
