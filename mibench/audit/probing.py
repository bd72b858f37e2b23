"""The controls that test the data with linear probes, whatever the user's model is.

The recordings are read once more, and that gives the features of all probes.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mibench.audit import controls
from mibench.audit.permutation import exchangeable_groups, permutation_test
from mibench.audit.probes import CUE_PROBES, PROBES, measure_probes
from mibench.core import progress
from mibench.core.components import Component
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import record_code_version
from mibench.data.members import members_of, with_members
from mibench.data.trials import Trials
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.predictions import Predictions
from mibench.runs.design import Design


class ProbeResult(NamedTuple):
    predictions: Predictions
    p: float
    model: str


def _with_eog(dataset: Component) -> Component:
    if members := members_of(dataset):
        return with_members(dataset, {name: _with_eog(member) for name, member in members.items()})
    return dataset.with_settings(eog=True) if dataset.settings.get("eog") is False else dataset


def _probe_features(design: Design) -> dict[str, dict[str, Any]]:
    loader, tmax = design.job.loader, design.trials.tmax
    with_eog = _with_eog(loader.component)
    dataset = loader.dataset if with_eog == loader.component else with_eog.build()
    key = digest(loader.key, tmax, record_code_version())
    return loader.cache.fetch("probes", key, lambda: measure_probes(dataset, tmax, len(loader.inventory.files)))


def _centred_per_session(features: np.ndarray, trials: Trials) -> np.ndarray:
    centred = features.copy()
    for rows in trials.groups("subject", "session"):
        if len(known := rows[np.isfinite(features[rows, 0])]):
            centred[known] -= features[known].mean(axis=0)
    return centred


def run_probes(design: Design, judgement: Judgement) -> dict[str, ProbeResult | str]:
    """Test each probe on the run's trials and folds, with whole trials. A probe that cannot run gives its reason."""
    config, trials = design.job.config, design.trials
    groups = exchangeable_groups(trials, judgement.caveats)
    ids = list(
        zip(trials.subject.tolist(), trials.session.tolist(), trials.run.tolist(), trials.trial.tolist(), strict=True)
    )
    measured, found = _probe_features(design), dict[str, ProbeResult | str]()
    as_recorded = replace(config.preprocessing, signal=None)
    for name in PROBES:
        probe = measured[name]
        if "skipped" in probe:
            found[name] = probe["skipped"]
            continue
        progress.status(f"Testing the probes: {name}")
        row_of = {tuple(trial): row for row, trial in enumerate(probe["trials"])}
        padded = np.vstack([probe["features"], np.full_like(probe["features"][:1], np.nan)])
        features, model = padded[[row_of.get(trial, -1) for trial in ids]], f"linear probe on {probe['description']}"
        model += " (as recorded)" if config.preprocessing.signal_steps else ""
        # This probe is compared with the run. So if the run adapts to each session, the probe may do so too.
        if name == "rhythm_only" and replace(config, preprocessing=as_recorded).test_signal_steps():
            features, model = _centred_per_session(features, trials), f"{model}, centred per session"
        with limited_threads(config.threads):
            tested = permutation_test(features, trials, design.trial_folds, groups, config.seed)
        found[name] = (
            ProbeResult(*tested, model) if tested else f"Too few trials have signal for {probe['description']}."
        )
    return found


def probe_controls(
    design: Design, judgement: Judgement, probes: dict[str, ProbeResult | str], run: Predictions
) -> tuple[dict[str, controls.Control], dict[str, Predictions]]:
    """Return the control of each probe, and the predictions behind it."""
    least, found, predictions = controls.least_chance(design), {}, {}
    for name, tested in probes.items():
        if isinstance(tested, str):
            found[name] = controls.skipped(tested)
            continue
        table, p, model = tested
        is_rhythm = name == "rhythm_only"
        control = (
            controls.rhythm_control(table, least, p, run) if is_rhythm else controls.negative_control(table, least, p)
        )
        if controls.design_faults(judgement):
            control |= {"flagged": False, "untested": controls.CONFOUNDED_BY_DRIFT}
        if name == "before_cue" and (repeats := controls.repeat_rate(table)):
            control |= {"class_repeats": repeats[0], "class_repeats_if_random": repeats[1]}
        found[name], predictions[name] = control | {"model": model}, table
    # There are two probes of the response to the cue, and the control reports the stronger one.
    cues = {name: found.pop(name) for name in CUE_PROBES}
    strongest = max(cues, key=lambda name: (cues[name]["flagged"], cues[name]["accuracy"] or 0))
    found["cue_response"] = cues[strongest] | {"probes": cues}
    return found, predictions | ({"cue_response": predictions[strongest]} if strongest in predictions else {})
