"""The page and the figures of an audit."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from mibench.core.components import Section
from mibench.evaluation import controls
from mibench.reporting import audit_figures, verdict
from mibench.reporting.caveats import data_warnings
from mibench.reporting.methods import methods_paragraph
from mibench.reporting.pages import PAGE, Picture, write_page
from mibench.reporting.style import save

AUDIT = "audit.json"
_LOSS_TITLES = {"regions": "Per scalp region", "bands": "Per band", "times": "Per time span"}


def _pictures(audit: dict[str, Any]) -> dict[str, Picture]:
    relevance, leaky = audit["relevance"], audit["leaky"]
    pictures = {"controls": Picture.of("The run beside its controls", audit_figures.controls_figure(audit))}
    if topography := audit_figures.topography_figure(relevance["regions"], leaky=leaky):
        pictures["topography"] = Picture.of("Accuracy lost, on the scalp", topography)
    for kind, title in _LOSS_TITLES.items():
        figure = audit_figures.loss_figure(relevance[kind], title, audit_figures.loss_limits(relevance), leaky=leaky)
        pictures[kind] = Picture.of(f"Accuracy lost {title.lower()}", figure)
    return pictures


def write_audit_page(path: Path, audit: dict[str, Any], config: Section) -> dict[str, Picture]:
    pictures = _pictures(audit)
    # The audited run, in the shape of a run's result.
    run = audit | audit["run"] | {"metrics": audit["run"], "folds": range(audit["n_folds"])}
    write_page(
        path,
        "audit.html",
        title=audit["name"],
        audit=audit,
        run=run,
        warnings=data_warnings(audit),
        pictures=list(pictures.values()),
        controls=verdict.control_table(audit),
        splits=verdict.split_table(audit),
        losses=verdict.relevance_table(audit),
        questions=controls.QUESTIONS,
        rules={"alpha": controls.ALPHA, "excess": controls.LEAST_EXCESS, "gap": controls.LEAST_GAP},
        methods=methods_paragraph(config, run),
    )
    return pictures


def draw_audit(folder: Path, audit: dict[str, Any], config: Section) -> None:
    for name, picture in write_audit_page(folder / PAGE, audit, config).items():
        save(picture.png, folder / f"{name}.png")
