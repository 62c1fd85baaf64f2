"""`report.html`: one run on one page."""

from collections.abc import Sequence

from semgx.reporting import tables
from semgx.reporting.findings import Findings
from semgx.reporting.labels import shown, unit_of
from semgx.reporting.pages import render_page
from semgx.reporting.record import RunRecord
from semgx.reporting.style import Drawing

HEADLINES = {
    "rmse": "RMSE",
    "r2": "R²",
    "abs_error": "Absolute error",
    "rel_error": "Relative error",
    "accuracy": "Accuracy",
    "argmax_accuracy": "Arg-max accuracy",
    "rejected_share": "Rejected",
}
DELAYS = {
    "lag_ms": "Lag of the estimate behind the measurement",
    "filter_delay_ms": "Delay of the filters",
    "window_delay_ms": "Delay of the window (half its length)",
}


def render_report(
    findings: Findings, figures: Sequence[Drawing], record: RunRecord, config: str
) -> str:
    found = [tables.control_table, tables.class_table, tables.effort_table]
    return render_page(
        "report.html",
        findings=findings,
        headlines=_headlines(findings),
        figures=figures,
        scores=tables.score_table(findings),
        tables=[table for make in found if (table := make(findings))],
        fatigue=tables.fatigue_table(findings),
        facts=_facts(findings, record),
        metrics=tables.Table(
            "", ["Metric", "Value"], [[k, f"{v:.6g}"] for k, v in findings.metrics.items()]
        ),
        config=config,
    )


def _headlines(findings: Findings) -> list[tuple[str, str]]:
    labels = HEADLINES | {"track_rmse": f"RMSE of the {findings.robot}"}
    return [
        (
            label,
            _with_unit(shown(name, findings.metrics[name]), unit_of(name, *findings.units)),
        )
        for name, label in labels.items()
        if name in findings.metrics
    ]


def _with_unit(number: str, unit: str) -> str:
    return f"{number}{unit}" if unit in ("°", "%") else f"{number} {unit}"


def _facts(findings: Findings, record: RunRecord) -> dict[str, str]:
    decoder, metrics, params = findings.decoder, findings.metrics, record.params
    facts = {
        "Muscles": f"{', '.join(decoder.muscles)} at {decoder.rate_hz:g} Hz",
        "Windows": f"{1000 * decoder.length_s:.0f} ms every {1000 * decoder.step_s:.0f} ms",
        "Features": ", ".join(feature.label for feature in decoder.front_end.features.features),
        "Model": findings.topology or params["protocol.model"],
    }
    if "mains_hz" in metrics:
        facts["Mains notch"] = f"{metrics['mains_hz']:g} Hz"
    if "pca_variance_kept" in metrics:
        facts["Variance kept by PCA"] = f"{metrics['pca_variance_kept']:.1%}"
    facts |= {label: f"{metrics[name]:.0f} ms" for name, label in DELAYS.items() if name in metrics}
    facts["Overrides"] = params["overrides"] or "none"
    facts["Seed"] = params["seed"]
    if "data_checksum" in params:
        facts["Checksum of the data"] = params["data_checksum"]
    facts["MLflow run"] = record.run_id
    versions = (
        f"{k.removeprefix('version.')} {v}" for k, v in params.items() if k.startswith("version.")
    )
    return facts | {"Versions": ", ".join(versions)}
