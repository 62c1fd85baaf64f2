"""Keys, pairs, warnings and files, on made-up runs."""

import csv
import uuid

import numpy as np
import pytest
from markdown_it import MarkdownIt
from markupsafe import escape

from semgx.core.errors import SemgxError
from semgx.studies.compare.comparison import Options, compare
from semgx.studies.compare.keys import telling_keys
from semgx.studies.compare.markup import latex_text, markdown_text
from semgx.studies.compare.report import Report
from semgx.studies.compare.runs import StoredRun
from semgx.studies.compare.selection import select

USUAL = {"target": "angle", "data.name": "files", "data_checksum": "a" * 64}
SIX = np.array([10.0, 20, 30, 40, 50, 60])
AWKWARD = r"=<script>a|b_c *d* [e](f) \input{g} 5% & $x$ `h` #1"


def made_up(scores=SIX, params=(), tags=(), metric="rmse", status="FINISHED", trials=()):
    named = scores if isinstance(scores, dict) else {f"s{n}": x for n, x in enumerate(scores)}
    return StoredRun(
        *(uuid.uuid4().hex, "a run", status, 0, USUAL | dict(params), {"unit": "°"} | dict(tags)),
        {metric: float(np.mean(list(named.values())))} if named else {},
        {name: {metric: float(score)} for name, score in named.items()},
        lambda: {place: {metric: score} for place, score in dict(trials).items()},
    )


def only_section(runs, **options):
    (section,) = compare(runs, Options(**options)).sections
    return section


def warnings(runs, **options):
    report = Report.of(compare(runs, Options(**options)))
    return " ".join(report.cautions + [each for part in report.parts for each in part.cautions])


def keys_of(*params):
    return telling_keys([made_up(params=each) for each in params])


def test_a_groups_option_stands_for_its_keys():
    lda = {"model": "lda", "model.name": "lda", "topology": "12-5", "overrides": "model=lda"}
    mlp = {"model": "mlp", "model.name": "mlp", "model.hidden": "16", "overrides": "model=mlp"}
    assert keys_of(lda, mlp) == ["model"]
    assert keys_of(lda, mlp, mlp | {"model.hidden": "4"}) == ["model", "model.hidden"]
    assert keys_of(lda, mlp | {"overrides": "+model.hidden=16"}) == ["model", "model.hidden"]


def test_an_edited_file_does_not_hide_behind_a_typed_key():
    first = {"seed": "0", "window": "250-50", "window.length_ms": "250", "overrides": "seed=0"}
    second = first | {"seed": "1", "window.length_ms": "100", "overrides": "seed=1"}
    assert keys_of(first, second) == ["seed", "window.length_ms"]


def test_subjects_are_paired_by_name_and_not_by_order():
    baseline = made_up({"a": 10, "b": 20, "c": 30, "d": 99})
    other = made_up({"c": 27, "a": 9, "b": 18})
    (difference,) = only_section([baseline, other]).differences
    assert (difference.unit, difference.changes.tolist()) == ("subject", [-1, -2, -3])
    assert "Only the shared ones are paired" in warnings([baseline, other])


def test_one_shared_subject_is_paired_by_trial():
    both = {("a", "t1"): 5, ("a", "t2"): 7, ("b", "t1"): 50, ("b", "t2"): 70}
    runs = [
        made_up({"a": 6, "b": 60}, trials=both),
        made_up({"a": 4}, trials={("a", "t2"): 4, ("a", "t1"): 4}),
    ]
    (difference,) = only_section(runs).differences
    assert (difference.unit, difference.changes.tolist()) == ("trial", [-1, -3])


def test_holm_corrects_over_the_rows_and_the_oldest_is_the_baseline():
    runs = [made_up(), made_up(SIX * 0.9), made_up(SIX + np.array([-1, 2, 3, 4, 5, 6]))]
    section = only_section(runs)
    assert [row.runs for row in section.rows] == [[runs[1]], [runs[0]], [runs[2]]]
    assert [(d.p, d.holm_p) for d in section.differences] == [(2 / 64, 4 / 64), (4 / 64, 4 / 64)]
    assert only_section(runs, baseline=[runs[2].short_id]).baseline.runs == [runs[2]]


def test_by_averages_each_subject_and_does_not_multiply_the_pairs():
    runs = [
        made_up(SIX + shift + seed, {"model": model, "seed": str(seed)})
        for model, shift in (("a", 0), ("b", 3))
        for seed in (0, 1)
    ]
    section = only_section(runs, by=["model"], baseline=["model=b"])
    assert [row.score for row in section.rows] == [35.5, 38.5]
    assert section.differences[0].changes.tolist() == [-3] * 6
    assert warnings(runs, by=["model"]) == ""
    assert "groups also differ in seed" in warnings(runs[:3], by=["model"])


def test_angles_torques_and_gestures_get_a_table_each():
    torque = {"params": {"target": "torque"}, "tags": {"unit": "N·m"}}
    gesture = {"params": {"target": "class"}, "tags": {"unit": ""}, "metric": "accuracy"}
    runs = [made_up(), made_up(**torque), made_up(SIX / 100, **gesture)]
    report = Report.of(compare([*runs, made_up(SIX / 100 + 0.1, **gesture)], Options()))
    headings = [part.tables[0].header[2] for part in report.parts]
    assert headings == ["RMSE (°)", "RMSE (N·m)", "Accuracy (%)"]
    ranked, paired = report.parts[2].tables
    assert [row[2] for row in ranked.rows] == ["45.0", "35.0"]
    assert paired.rows == [["1", "+10.0", "+10.0 to +10.0", "6 of 6 subjects", "0.031", "0.031"]]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"params": {"data_checksum": "b" * 64}}, "differ in data (other recordings"),
        ({"params": {"data_checksum": "b", "muscles.names": "[a]"}}, "data (muscles.names;"),
        ({"params": {"data_checksum": "b", "data.name": "elbow"}}, "differ in data: files, elbow"),
        ({"params": {"split.name": "by_name"}}, "differ in split (split.name)"),
        ({"params": {"split.name": "holdout", "seed": "1"}}, "seed, which draws the holdout"),
        ({"params": {"version.semgx": "9"}}, "version of semgx"),
        ({"tags": {"semgx.search_run": "1"}}, "A search chose"),
        ({"scores": SIX[:4]}, "cannot fall below 0.12"),
        ({"scores": {"someone else": 1}}, "No test for rank 1"),
    ],
)
def test_warnings(other, words):
    assert warnings([made_up(), made_up(params={"seed": "1"})]) == ""
    assert words in warnings([made_up(), made_up(**other)])


def test_other_data_sets_are_never_paired_but_the_same_recordings_are():
    elbow, renamed = {"data.name": "elbow", "data_checksum": "b"}, {"data.name": "acquired"}
    found = compare([made_up(), made_up(params=elbow), made_up(params=renamed)], Options())
    assert [len(section.differences) for section in found.sections] == [1, 0]


def test_runs_without_a_sound_score_are_listed_but_not_ranked():
    stopped = made_up(SIX / 2, tags={"semgx.error": "The robot\nwas stopped"}, status="FAILED")
    runs = [stopped, made_up(), made_up([], status="RUNNING"), made_up([np.nan])]
    report = Report.of(compare(runs, Options()))
    assert report.parts[0].section.runs == [runs[1]]
    causes = [
        ["FINISHED", "It has no score."],
        ["RUNNING", ""],
        ["FAILED", "The robot was stopped"],
    ]
    assert [row[2:] for row in report.left_out.rows] == causes
    with pytest.raises(SemgxError, match="has finished with scores: The robot"):
        compare([stopped], Options())


def test_selection():
    runs = [made_up(params={"lr": x}, tags={"sweep": s}) for s in "ab" for x in ("1.0", "2.0")]
    assert select(runs, "last", []) == runs[2:]
    assert select(runs, "a", ["lr=2"]) == [runs[1]]
    with pytest.raises(SemgxError, match=r"lr is one of: 1\.0, 2\.0"):
        select(runs, None, ["lr=3"])


def test_names_stay_text_in_every_file(tmp_path):
    scores = {AWKWARD: 1, "b": 2}
    runs = [made_up(scores, {"data.name": AWKWARD, "note": value}) for value in (AWKWARD, "a\nb")]
    runs.append(made_up([], tags={"semgx.error": AWKWARD}, status="FAILED"))
    files = Report.of(compare(runs, Options())).write(tmp_path)
    text = {path.name: path.read_text(encoding="utf-8") for path in files}
    assert "<script" not in text["comparison.html"]
    assert escape(AWKWARD) in text["comparison.html"]
    rendered = MarkdownIt().enable("table").render(text["tables.md"])
    assert rendered.count(f">{escape(AWKWARD)}</td>") == 2
    assert ">a b</td>" in rendered
    assert r"\input" not in text["tables.tex"]
    assert f"& {latex_text(AWKWARD)} &" in text["tables.tex"]
    for name in ("runs.csv", "scores.csv", "differences.csv"):
        cells = [cell for row in csv.reader(text[name].splitlines(True)) for cell in row]
        assert not any(cell.startswith("=") for cell in cells)
    assert f"'{AWKWARD}" in text["scores.csv"]


@pytest.mark.parametrize("name", ["_a_", "__b__", "a\\", "~~c~~", "&amp;", "<http://d>", "![e](f)"])
def test_markdown_shows_a_name_as_it_is(name):
    assert MarkdownIt().enable("strikethrough").renderInline(markdown_text(name)) == escape(name)


def test_latex_by_hand():
    assert latex_text("a_b 5% & #$ {c}") == r"a\_b 5\% \& \#\$ \{c\}"
    assert (
        latex_text("[1] \\x^~") == r"{[}1{]} \textbackslash{}x\textasciicircum{}\textasciitilde{}"
    )
    assert latex_text("-1.5 to -1 4-3-1 a--b") == "$-$1.5 to $-$1 4-3-1 a-{}-b"
