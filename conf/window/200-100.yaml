# 200 ms every 100 ms
length_ms: 200
step_ms: 100
