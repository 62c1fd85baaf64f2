"""Warnings about whatever makes a comparison unfair or weak."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from semgx.core.errors import counted, listed
from semgx.studies.compare.comparison import Comparison, Section, data_set_of
from semgx.studies.compare.keys import differing_keys, telling_keys
from semgx.studies.compare.paired import ALPHA, smallest_p
from semgx.studies.compare.runs import SHORT_ID, StoredRun

DATA_KEYS = ("data.", "subjects.", "muscles.", "acquire.")


def cautions(found: Comparison) -> list[str]:
    """About the comparison as a whole."""
    labels = dict.fromkeys(
        data_set_of(run) + " (simulated)" * run.simulated
        for run in (section.baseline.runs[0] for section in found.sections)
    )
    if len(labels) == 1:
        return []
    return [f"The runs differ in data: {listed(labels)}. Each has its own table and baseline."]


def section_cautions(section: Section, by: Sequence[str]) -> list[str]:
    runs = section.runs
    fairness = [*_of_data(runs), *_of_split(runs), *_of_origin(runs), *_of_groups(section, by)]
    return [*fairness, *_of_pairs(section)]


def _counted(values: Iterable[str]) -> str:
    return listed(f"{value} in {count}" for value, count in Counter(values).most_common())


def _of_data(runs: Sequence[StoredRun]) -> Iterator[str]:
    checksums = [run.params.get("data_checksum", "none")[:SHORT_ID] for run in runs]
    if len(set(checksums)) > 1:
        causes = (*DATA_KEYS, "experiment.", "seed.") if runs[0].simulated else DATA_KEYS
        keys = [key for key in telling_keys(runs) if f"{key}.".startswith(causes)]
        yield (
            f"The runs differ in data ({listed(keys) or 'other recordings'}; checksum "
            f"{_counted(checksums)}). Subjects and trials are paired by name alone."
        )


def _of_split(runs: Sequence[StoredRun]) -> Iterator[str]:
    differing = differing_keys(runs)
    keys = [key for key in differing if key.startswith("split.")]
    if "seed" in differing and any(run.params.get("split.name") == "holdout" for run in runs):
        keys.append("seed, which draws the holdout")
    if keys:
        yield (
            f"The runs differ in split ({listed(keys)}), so they may not be trained and scored on "
            "the same trials."
        )


def _of_origin(runs: Sequence[StoredRun]) -> Iterator[str]:
    versions = [run.params.get("version.semgx", "unknown") for run in runs]
    if len(set(versions)) > 1:
        yield f"The runs differ in the version of semgx: {_counted(versions)}."
    if winners := [run.short_id for run in runs if "semgx.search_run" in run.tags]:
        yield (
            f"A search chose {listed(winners)} on some of the trials scored here, which flatters "
            "it. Quote the test score in the search's report."
        )


def _of_groups(section: Section, by: Sequence[str]) -> Iterator[str]:
    """Averages are fair only if each holds the other settings in the same shares."""
    if not by:
        return
    uneven = []
    for key in (key for key in telling_keys(section.runs) if key not in by):
        counts = (Counter(run.params.get(key) for run in row.runs) for row in section.rows)
        if len({frozenset((v, n / c.total()) for v, n in c.items()) for c in counts}) > 1:
            uneven.append(key)
    if uneven:
        yield (
            f"The groups also differ in {listed(uneven)}, so a difference may not come from "
            f"{listed(by)}. Narrow the runs with --where or --sweep."
        )


def _of_pairs(section: Section) -> Iterator[str]:
    paired = section.differences
    tested = {section.baseline, *(each.row for each in paired)}
    if alone := [str(rank) for row, rank in section.ranks.items() if row not in tested]:
        yield (
            f"No test for rank {listed(alone)}: fewer than two subjects or trials have a stored "
            f"{section.metric} both there and in the baseline."
        )
    if partly := [str(section.ranks[each.row]) for each in paired if each.left_out]:
        yield (
            f"Rank {listed(partly)} and the baseline do not score the same subjects or trials. "
            "Only the shared ones are paired."
        )
    most = max((len(each.changes) for each in paired), default=0)
    if paired and (least := len(paired) * smallest_p(most)) >= ALPHA:
        yield (
            f"With {most} pairs and {counted(len(paired), 'test')}, Holm's p cannot "
            f"fall below {min(least, 1):.2g}. Record more, or compare fewer rows."
        )
