"""The page and the figures of an audit."""

from pathlib import Path

from mibench.audit import controls, figures, verdict
from mibench.audit.record import Audit
from mibench.audit.scalp.maps import FALSE_MARK_RATE
from mibench.audit.scalp_section import electrode_table, shown_sets
from mibench.config.schema import Config
from mibench.evaluation.metrics import ALPHA, LEAST_EXCESS
from mibench.reporting.caveats import page_warnings
from mibench.reporting.methods import methods_paragraph
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.repeating import how_to_repeat
from mibench.reporting.style import default_style
from mibench.reporting.tables import interval_sentence

_LOSS_TITLES = {"regions": "Per scalp region", "bands": "Per band", "times": "Per time span"}


def _pictures(audit: Audit) -> dict[str, Picture]:
    relevance, mark = audit.relevance, audit.mark
    pictures = {"controls": Picture.of("The run beside its controls", figures.controls_figure(audit))}
    is_above_chance = controls.is_above_chance(audit.run)
    if topography := figures.topography_figure(relevance["regions"], mark=mark, is_above_chance=is_above_chance):
        pictures["topography"] = Picture.of("Accuracy lost, on the scalp", topography)
    for kind, title in _LOSS_TITLES.items():
        figure = figures.loss_figure(relevance[kind], title, figures.loss_limits(relevance), mark=mark)
        pictures[kind] = Picture.of(f"Accuracy lost {title.lower()}", figure)
    return pictures


@default_style()
def write_audit_page(audit: Audit, config: Config, folder: Path, path: Path) -> dict[str, Picture]:
    """Write the HTML page of the audit in `folder`, and return its pictures by name."""
    pictures, scalp = _pictures(audit), shown_sets(audit)
    write_page(
        path,
        "audit/page.html",
        title=audit.name,
        audit=audit,
        warnings=page_warnings(audit),
        spread=interval_sentence(audit.run["accuracy_low"], audit.run["accuracy_high"], audit.run.get("subjects", {})),
        pictures=list(pictures.values()),
        controls=verdict.control_table(audit),
        splits=verdict.split_table(audit),
        losses=verdict.relevance_table(audit),
        scalp=scalp,
        repeating=how_to_repeat(folder),
        drawn={one.kind for one in audit.scalp if one.maps},
        electrodes=electrode_table(audit),
        is_above_chance=controls.is_above_chance(audit.run),
        questions={name: controls.QUESTIONS[name] for name in audit.controls},
        rules={"alpha": ALPHA, "excess": LEAST_EXCESS, "gap": controls.LEAST_GAP, "false_marks": FALSE_MARK_RATE},
        methods=methods_paragraph(config, audit, n_trials=audit.run["n_trials"], n_folds=audit.n_folds),
    )
    return pictures | {one.stem: one.picture for one in scalp if one.picture}
