"""The controls that ask about the data and not about the model. One more reading of the files serves all."""

from typing import Any, NamedTuple

import numpy as np

from mibench.audit import controls
from mibench.audit.permutation import exchangeable_runs, permutation_test
from mibench.audit.probes import CUE_PROBES, PROBES, measure_probes
from mibench.core import progress
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import record_code_version
from mibench.data.trials import Trials
from mibench.evaluation.metrics import ALPHA
from mibench.evaluation.predictions import Predictions
from mibench.runs.jobs import Job


class Tested(NamedTuple):
    predictions: Predictions
    p: float
    model: str


def _measured(job: Job) -> dict[str, dict[str, Any]]:
    source, tmax = job.source, job.trials.tmax
    drops_eog = source.component.settings.get("eog") is False
    dataset = source.component.with_settings(eog=True).build() if drops_eog else source.dataset
    key = digest(source.key, tmax, record_code_version())
    return source.cache.fetch("probes", key, lambda: measure_probes(dataset, tmax, len(source.inventory.files)))


def _centred_per_session(features: np.ndarray, trials: Trials) -> np.ndarray:
    centred = features.copy()
    for rows in trials.groups("subject", "session"):
        if len(known := rows[np.isfinite(features[rows, 0])]):
            centred[known] -= features[known].mean(axis=0)
    return centred


def tested_probes(job: Job) -> dict[str, Tested | str]:
    """Each probe on the run's trials and under its protocol, but never with a trial's windows apart; or why not."""
    config, trials = job.config, job.trials
    groups = exchangeable_runs(trials, job.judgement.caveats)
    ids = list(
        zip(trials.subject.tolist(), trials.session.tolist(), trials.run.tolist(), trials.trial.tolist(), strict=True)
    )
    measured, found = _measured(job), dict[str, Tested | str]()
    for name in PROBES:
        probe = measured[name]
        if "skipped" in probe:
            found[name] = probe["skipped"]
            continue
        progress.status(f"Testing the probes: {name}")
        row_of = {tuple(trial): row for row, trial in enumerate(probe["trials"])}
        padded = np.vstack([probe["features"], np.full_like(probe["features"][:1], np.nan)])
        features, model = padded[[row_of.get(trial, -1) for trial in ids]], f"linear probe on {probe['description']}"
        # This probe is held against the run, so it may adapt to each person wherever the run does.
        if name == "rhythm_only" and config.test_signal_steps():
            features, model = _centred_per_session(features, trials), f"{model}, centred per session"
        with limited_threads(config.threads):
            tested = permutation_test(features, trials, job.trial_folds, groups, config.seed)
        found[name] = Tested(*tested, model) if tested else f"Too few trials have signal for {probe['description']}."
    return found


def finds_cue(probes: dict[str, Tested | str]) -> bool:
    """Whether `cue_response` may be flagged, which is known before the run's folds are."""
    return any(isinstance(tested := probes[name], Tested) and tested.p <= ALPHA for name in CUE_PROBES)


def probe_controls(
    job: Job, probes: dict[str, Tested | str], run: Predictions
) -> tuple[dict[str, controls.Control], dict[str, Predictions]]:
    least, found, predictions = controls.least_chance(job), {}, {}
    for name, tested in probes.items():
        if isinstance(tested, str):
            found[name] = controls.skipped(tested)
            continue
        table, p, model = tested
        is_rhythm = name == "rhythm_only"
        control = (
            controls.rhythm_control(table, least, p, run) if is_rhythm else controls.negative_control(table, least, p)
        )
        if controls.design_faults(job):
            control |= {"flagged": False, "untested": controls.DRIFT_DECIDES}
        if name == "before_cue" and (repeats := controls.repeat_rate(table)):
            control |= {"class_repeats": repeats[0], "class_repeats_if_random": repeats[1]}
        found[name], predictions[name] = control | {"model": model}, table
    # The stronger of the two probes of the cue stands for both.
    cues = {name: found.pop(name) for name in CUE_PROBES}
    strongest = max(cues, key=lambda name: (cues[name]["flagged"], cues[name]["accuracy"] or 0))
    found["cue_response"] = cues[strongest] | {"probes": cues}
    return found, predictions | ({"cue_response": predictions[strongest]} if strongest in predictions else {})
