"""Exports a trained model to an ONNX file, or logs it to MLflow."""

import json
import time
import uuid
from dataclasses import asdict
from pathlib import Path

import numpy as np

from mibench.config.schema import CONFIG
from mibench.core import progress
from mibench.core.records import MANIFEST, STATE
from mibench.evaluation.result import with_mark
from mibench.preprocessing.epoching import baseline_samples
from mibench.reporting.descriptions import record_description
from mibench.runs.saved_model import SavedModel
from mibench.runs.trained_trials import SIGNATURES
from mibench.tracking import entities
from mibench.tracking.entry import Entry
from mibench.tracking.experiments import experiment_name
from mibench.tracking.failures import mlflow_errors_as_run_error
from mibench.tracking.models import log_model
from mibench.tracking.tracker import Tracker


def export_onnx(model: SavedModel, path: Path) -> list[str]:
    """Write the ONNX file. Return sentences that say how well it agrees with the model, and what input it expects."""
    progress.status("Exporting")
    from mibench.deployment.onnx_graph import steps_outside_graph, write_onnx  # This imports torch, which is slow.

    pipeline, trial_format, classes = model.pipeline, model.manifest.input, model.manifest.classes
    noise = 20 * np.random.default_rng(0).standard_normal(
        (5, len(trial_format.ch_names), trial_format.n_times), dtype=np.float32
    )
    example, outside_steps = pipeline.decoder_inputs(model.trials(noise)).X[:5], steps_outside_graph(pipeline)
    preprocessing = pipeline.preprocessing
    settings = [f"preprocessing.signal.{name} ({step.target})" for name, step in preprocessing.signal_steps.items()]
    if preprocessing.reference:
        settings.append("average reference")
    if preprocessing.notch:
        settings.append(f"notch at {preprocessing.notch:g} Hz")
    if preprocessing.l_freq or preprocessing.h_freq:
        kind = "forwards only" if preprocessing.causal else "zero phase"
        band = f"{preprocessing.l_freq or 0:g}-{preprocessing.h_freq or trial_format.sfreq / 2:g} Hz"
        settings.append(f"Butterworth of order {preprocessing.order}, {band}, {kind}")
    if preprocessing.normalise == "recording":
        settings.append("each channel standardised over its recording")
    unit = "the unit that the signal steps give" if preprocessing.signal_steps else "microvolts"
    description = [
        f"Input 'eeg': float32 (trials, {example.shape[1]}, {example.shape[2]}).",
        f"Trials are in {unit} at {trial_format.sfreq:g} Hz, "
        f"{trial_format.n_times} samples from {trial_format.tmin:g} s after the cue.",
        f"Channels: {', '.join(trial_format.ch_names)}.",
        f"Before the trials are cut: {'; '.join(settings) or 'no filter'}.",
    ]
    if preprocessing.signal_steps:
        description.append("The graph cannot hold preprocessing.signal, which is Python code that acts on a recording.")
    if outside_steps:
        offset = [f"baseline={preprocessing.baseline}"] if preprocessing.baseline else []
        description.append(
            f"The graph starts after these steps: {', '.join(offset + outside_steps)}. "
            "Model.network_input(X) applies them; average the outputs of a trial's consecutive rows."
        )
    description.append(f"Output 'probabilities': (trials, {len(classes)}), for {', '.join(classes)}.")
    metadata = {"format_version": "1", "expects": "\n".join(description), "classes": json.dumps(classes)}
    metadata["input"] = json.dumps(asdict(trial_format))
    baseline = 0 if outside_steps else baseline_samples(preprocessing, trial_format.sfreq, trial_format.n_times)
    difference = write_onnx(pipeline, example, baseline, metadata, path)
    return [f"Wrote {path}; onnxruntime agrees to {difference:.1e}.", *description]


def log_to_mlflow(model: SavedModel) -> str:
    """Log the model, and return the URI that `mlflow.pyfunc.load_model` and `mibench predict` accept."""
    progress.status("Logging to MLflow")
    tracker, manifest = Tracker(experiment_name(model.config)), model.manifest
    files = [model.path / name for name in (MANIFEST, CONFIG, STATE, SIGNATURES) if (model.path / name).exists()]
    shapes = (len(manifest.input.ch_names), manifest.input.n_times), (len(manifest.classes),)
    run_name = model.config.mlflow.run_name
    entry = Entry(
        id=uuid.uuid4().hex,
        kind="model",
        name=f"model: {with_mark(run_name, manifest.mark) if run_name else manifest.name}",
        status="RUNNING",
        started=time.time(),
        description=record_description(manifest),
        parameters=entities.parameters(model.config),
        tags=model.config.mlflow.text_tags | entities.tags(manifest, has_score=False),
        is_new=True,
    )
    with mlflow_errors_as_run_error():
        return log_model(tracker, entry, files, shapes)
