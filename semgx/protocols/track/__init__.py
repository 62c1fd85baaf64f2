"""The track stage: a decoder drives the robot through the guard, from recorded or live EMG."""

from semgx.protocols.track.checks import check_track
from semgx.protocols.track.live import change_over, track_live
from semgx.protocols.track.replay import replay_trial

__all__ = ["change_over", "check_track", "replay_trial", "track_live"]
