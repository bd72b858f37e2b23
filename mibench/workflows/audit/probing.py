"""The four controls that ask about the data and not about the model. One more reading of the files serves all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mibench.core import progress
from mibench.core.components import build
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import model_code_version
from mibench.data.channels import is_eog, pick_channels
from mibench.data.recording import Recording
from mibench.data.trials import Trials
from mibench.evaluation import controls
from mibench.evaluation.permutation import permutation_test
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.probes import PROBES, measure_probes
from mibench.workflows.results import caveats
from mibench.workflows.runner import Work


def _measured(work: Work) -> dict[str, dict[str, Any]]:
    job, trials = work.job, work.loaded.trials
    section, tmax = job.config["dataset"], trials.tmin + trials.n_times / trials.sfreq
    # EOG is the best witness of gaze, even where the model is not given it.
    dataset = build(section | {"eog": True}) if section.get("eog") is False else job.source.dataset

    def layout(first: Recording) -> tuple[float, Sequence[str]]:
        sfreq, names = dataset.layout() or (first.sfreq, first.ch_names)
        if dataset.channels is None:
            return sfreq, names
        picks = pick_channels(dataset.channels, names, key="dataset.channels", source="The dataset")
        return sfreq, [name for index, name in enumerate(names) if index in picks or is_eog(name)]

    def recordings() -> Iterator[Recording]:
        for done, recording in enumerate(dataset.recordings()):
            progress.status("Measuring the probes", done, len(job.source.inventory.files) or None)
            yield recording

    key = digest(job.source.key, tmax, model_code_version())
    return job.library.cache.fetch("probes", key, lambda: measure_probes(recordings(), layout, tmax))


def _centred_per_session(features: np.ndarray, trials: Trials) -> np.ndarray:
    centred = features.copy()
    for rows in trials.groups("subject", "session"):
        if len(known := rows[np.isfinite(features[rows, 0])]):
            centred[known] -= features[known].mean(axis=0)
    return centred


def probe_controls(work: Work, run: Predictions) -> tuple[dict[str, controls.Control], dict[str, Predictions]]:
    """Each probe on the run's trials and under its protocol, but never with a trial's windows apart."""
    config, trials = work.job.config, work.loaded.trials
    protocol = config["protocol"] | ({"split_windows": False} if work.plan.is_leaky else {})
    folds = build(protocol).split(trials, config["seed"])
    ids = list(zip(*(getattr(trials, name).tolist() for name in ("subject", "session", "run", "trial")), strict=True))
    measured, found, predictions = _measured(work), {}, {}
    for name in PROBES:
        probe = measured[name]
        if "skipped" in probe:
            found[name] = controls.skipped(probe["skipped"])
            continue
        progress.status(f"Testing the probes: {name}")
        row_of = {tuple(trial): row for row, trial in enumerate(probe["trials"])}
        padded = np.vstack([probe["features"], np.full_like(probe["features"][:1], np.nan)])
        features, model = padded[[row_of.get(trial, -1) for trial in ids]], f"linear probe on {probe['description']}"
        # This probe is held against the run, so it may adapt to each person wherever the run does.
        if name == "rhythm_only" and caveats(config)["uses_unlabelled_test_signal"]:
            features, model = _centred_per_session(features, trials), f"{model}, centred per session"
        with limited_threads(config["threads"]):
            tested = permutation_test(features, trials, folds, config["seed"])
        if tested is None:
            found[name] = controls.skipped(f"Too few trials have signal for {probe['description']}.")
            continue
        control = controls.rhythm_control(*tested, run) if name == "rhythm_only" else controls.negative_control(*tested)
        if name == "before_cue" and (repeats := controls.repeat_rate(tested[0])):
            control |= {"class_repeats": repeats[0], "class_repeats_if_random": repeats[1]}
        found[name], predictions[name] = control | {"model": model}, tested[0]
    return found, predictions
