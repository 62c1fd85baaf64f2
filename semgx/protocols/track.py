"""The track stage: a decoder drives the robot through the guard, from recorded or live EMG."""

from semgx.protocols.track_live import track_live
from semgx.protocols.track_replay import replay_trial
from semgx.protocols.track_setup import check_track

__all__ = ["check_track", "replay_trial", "track_live"]
