"""Which config keys tell runs apart."""

import re
from collections.abc import Sequence

from semgx.studies.compare.runs import StoredRun

# What follows from the config, or changes no result.
NOT_SETTINGS = re.compile(
    r"overrides|data_checksum|topology|mlflow(\..*)?|version\..*|track\.(view|port)"
)
TYPED_KEY = re.compile(r"(?:^| )[+~]*([\w./]+)=")
EXPERIMENT = "experiment"


def differing_keys(runs: Sequence[StoredRun]) -> list[str]:
    """Every setting that is not the same in all runs."""
    keys = {key for run in runs for key in run.params}
    return [
        key
        for key in sorted(keys, key=lambda key: (key != EXPERIMENT, key))
        if not NOT_SETTINGS.fullmatch(key) and len({run.params.get(key) for run in runs}) > 1
    ]


def telling_keys(runs: Sequence[StoredRun]) -> list[str]:
    """The differing keys, less those that only follow from an experiment or a group's option.

    `model=lda,mlp` gives `model`, and not every key of both models. A typed key always stays.
    """
    lines = {run.params.get("overrides", "") for run in runs}
    typed = {key.replace("/", ".") for line in lines for key in TYPED_KEY.findall(line)}
    differing = differing_keys(runs)
    return [key for key in differing if key in typed or not _follows(runs, key, differing)]


def _follows(runs: Sequence[StoredRun], key: str, differing: Sequence[str]) -> bool:
    """Whether runs that agree on everything above `key` also agree on it."""
    above = [
        other
        for other in differing
        if other != key and (other == EXPERIMENT or key.startswith(f"{other}."))
    ]
    seen: dict[tuple[str | None, ...], str | None] = {}
    return all(
        seen.setdefault(tuple(map(run.params.get, above)), run.params.get(key))
        == run.params.get(key)
        for run in runs
    )
