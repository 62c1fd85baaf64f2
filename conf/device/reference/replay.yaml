# The angle or torque in any file that semgx reads, played in real time
name: replay
_target_: semgx.protocols.sensors.replay.replay_reference
path: null
column: null
rate_hz: null
real_time: true
