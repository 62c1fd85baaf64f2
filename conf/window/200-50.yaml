# 200 ms every 50 ms
length_ms: 200
step_ms: 50
