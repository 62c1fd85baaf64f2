"""Choosing runs by the values of their keys."""

from collections.abc import Sequence

from semgx.core.errors import listed, require, unknown
from semgx.recordings.names import naturally, same_label
from semgx.studies.compare.runs import StoredRun

SWEEP, NEWEST = "sweep", "last"


def known_key(runs: Sequence[StoredRun], typed: str) -> str:
    """A key as it is logged: the group `device/emg` is `device.emg`."""
    key = typed.replace("/", ".")
    if all(run.value(key) is None for run in runs):
        raise unknown("key", typed, sorted({name for run in runs for name in run.params}))
    return key


def matching(runs: Sequence[StoredRun], condition: str) -> list[StoredRun]:
    """The runs for which `KEY=VALUE` holds, or whose id starts so. There must be some."""
    typed, is_pair, wanted = condition.partition("=")
    if not is_pair:
        found = [run for run in runs if run.run_id.startswith(condition)]
        require(found, f"'{condition}' is neither KEY=VALUE nor the id of one of these runs.")
        return found
    key = known_key(runs, typed)
    values = {run: value for run in runs if (value := run.value(key)) is not None}
    found = [run for run, value in values.items() if same_label(value, wanted)]
    require(
        found, f"No run has {condition}. {key} is one of: {listed(naturally(values.values()))}."
    )
    return found


def select(runs: Sequence[StoredRun], sweep: str | None, where: Sequence[str]) -> list[StoredRun]:
    require(runs, "There are no runs to compare. Make some with `semgx run`.")
    if sweep:
        names = [run.tags[SWEEP] for run in runs if SWEEP in run.tags]
        require(names, "None of these runs belongs to a sweep. Leave out --sweep.")
        runs = matching(runs, f"{SWEEP}={names[-1] if sweep == NEWEST else sweep}")
    for condition in where:
        runs = matching(runs, condition)
    return list(runs)
