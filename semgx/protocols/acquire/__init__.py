"""The acquire stage: record every subject's trials, from a person or from the simulated arm."""

from semgx.protocols.acquire.checks import check_acquire
from semgx.protocols.acquire.stage import acquire, lacks_trials

__all__ = ["acquire", "check_acquire", "lacks_trials"]
