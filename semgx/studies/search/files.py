"""What a search leaves in its folder."""

import json
from collections.abc import Iterator
from pathlib import Path

import yaml

from semgx.config.library import read_yaml
from semgx.core.files import csv_text, write_atomically
from semgx.core.secrets import HIDDEN
from semgx.reporting.pages import render_page
from semgx.reporting.run_folder import CONFIG, FIGURES, METRICS, REPORT, TRIALS
from semgx.studies.search.attempts import error_name
from semgx.studies.search.conclusion import Conclusion
from semgx.studies.search.figures import draw_figures
from semgx.studies.search.logbook import validation_metrics
from semgx.studies.search.space import typed
from semgx.studies.search.tables import front_table, ranking_table, summary

WINNER_YAML = "winner.yaml"


def metrics_of(found: Conclusion) -> dict[str, float]:
    """The winner's scores on the unseen trials, and the validation error that chose it."""
    return found.test.metrics | validation_metrics(found.winner, found.plan.metric)


def write_results(found: Conclusion, *folders: Path) -> None:
    for name, text in _files(found):
        for folder in folders:
            write_atomically(folder / name, text)


def _files(found: Conclusion) -> Iterator[tuple[str, str]]:
    figures = draw_figures(found)
    for figure in figures:
        yield f"{FIGURES}/{figure.name}.svg", figure.svg
    yield TRIALS, _trials_csv(found)
    yield WINNER_YAML, _winner_yaml(found)
    tables = filter(None, [front_table(found), ranking_table(found)])
    yield (
        REPORT,
        render_page(
            "search.html", found=found, summary=summary(found), figures=figures, tables=tables
        ),
    )
    yield METRICS, json.dumps(metrics_of(found), indent=1) + "\n"


def _trials_csv(found: Conclusion) -> str:
    keys, name = found.plan.space.keys, f"validation_{error_name(found.plan.metric)}"
    folds = len(found.plan.partition.rounds)
    header = ["trial", "state", *keys, name, f"{name}_se", "model_size", "topology"]
    header += [*(f"fold_{number + 1}" for number in range(folds)), "failure", "simulated"]
    rows = (
        [
            each.number,
            each.status,
            *(typed(each.point.get(key, "")) for key in keys),
            *((each.error, each.standard_error) if each.status == "complete" else ("", "")),
            each.size or "",
            each.topology,
            *[*each.errors, *[""] * folds][:folds],
            each.failure,
            typed(found.plan.simulated),
        ]
        for each in found.attempts
    )
    return csv_text(header, rows)


def _winner_yaml(found: Conclusion) -> str:
    config = read_yaml(Path(found.test.folder, CONFIG))
    if HIDDEN in (config["mlflow"]["uri"] or ""):  # it could not be used without its password
        config["mlflow"]["uri"] = None
    title = " ".join(f"The winner of the search {found.plan.name}: {found.winner.words}".split())
    return f"# {title}\n" + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
