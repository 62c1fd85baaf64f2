# 250 ms every 50 ms
length_ms: 250
step_ms: 50
