# The EMG in any file that semgx reads, played in real time
name: replay
_target_: semgx.protocols.sensors.replay.replay_emg
path: null
columns: null
rate_hz: null
real_time: true
