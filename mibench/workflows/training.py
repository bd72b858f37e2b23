"""Fits one model on all the data and saves it."""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mibench.core import progress
from mibench.core.components import Section, build
from mibench.core.errors import InputError
from mibench.core.files import write_json
from mibench.evaluation import metrics
from mibench.evaluation.folds import fit_fold
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.record import COMPLETE
from mibench.models.base import Context
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.epoching import Layout
from mibench.workflows.folders import claimed, earlier_record, output_folder
from mibench.workflows.jobs import Job, folder_name
from mibench.workflows.results import caveats, describe_data, header, storable
from mibench.workflows.trained import FORMAT_VERSION, MANIFEST, Model, load_model, save_model


@dataclass(frozen=True)
class Trained:
    model: Model
    in_memory: Pipeline | None  # None if the folder already held this model


def _refit_everywhere(config: Section) -> None:
    if config["trainer"]:
        config["trainer"]["refit"] = True
    for member in config["model"].get("members", []):
        _refit_everywhere(member)


def train_model(job: Job) -> Trained:
    """Choices such as the number of epochs are made on validation trials; then the model learns those too."""
    config = copy.deepcopy(job.config)
    if config["protocol"].get("split_windows"):
        raise InputError("protocol.split_windows only inflates a score, and `train` gives none. Leave it out.")
    if not any(text.startswith("trainer.refit=") for text in job.overrides):
        _refit_everywhere(config)
    job = replace(job, config=config)
    folder = output_folder(config, f"{folder_name(job.stem)}-{job.fingerprint[:8]}", "models")
    earlier_record(folder, MANIFEST, job.fingerprint)
    Pipeline(config)
    _, loaded = job.library.load(config)
    trials, pipeline = loaded.trials, None
    fold = build(config["protocol"]).without_test(trials, config["seed"])
    with claimed(folder):
        if (earlier_record(folder, MANIFEST, job.fingerprint) or {}).get("status") != COMPLETE:
            progress.status("Training")
            context = Context(config["seed"], config["threads"], job.library.cache)
            pipeline, result = fit_fold(config, trials, fold, context)
            validation = Predictions.of(trials.take(fold.valid), result["validation"], 1)
            manifest: dict[str, Any] = header(job, "saving", "train") | {"format_version": FORMAT_VERSION}
            write_json(folder / MANIFEST, manifest)
            manifest |= {
                "classes": trials.classes,
                "n_trials": len(trials),
                "n_subjects": len(np.unique(trials.subject)),
            }
            manifest |= {"validation": metrics.score(validation), "n_parameters": result["n_parameters"]}
            manifest |= {"details": result["details"]} | caveats(config) | describe_data(job, loaded)
            layout = Layout(trials.sfreq, trials.ch_names, trials.tmin, trials.n_times)
            save_model(folder, manifest, storable(config), layout, pipeline)
    return Trained(load_model(folder, trust=True), pipeline)
