"""Runs one small fold with the parts in tests/own_conf/own_parts.py."""

import sys

import numpy as np

import mibench
from mibench.config.request import Request
from mibench.runs.design import load_and_split
from mibench.runs.jobs import Job
from tests.support import OWN_MODELS, QUICK, read_rows

ONE_FOLD = [*QUICK, "protocol=holdout", "protocol.unit=subject", "trainer.max_epochs=3", "trainer.batch_size=16"]
RECORDER = "callbacks.recorder._target_=own_parts.Recorder"
CALLBACKS = "pytorch_lightning.callbacks"


def run(*overrides, config_dir=OWN_MODELS[1]):
    if "own_parts" in sys.modules:
        seen().clear()
    return mibench.run(*ONE_FOLD, *overrides, config_dir=config_dir)


def design_of(*overrides):
    return load_and_split(Job.of(Request([*ONE_FOLD, *overrides], OWN_MODELS[1])))


def seen():
    """What the parts recorded during the last run."""
    return sys.modules["own_parts"].SEEN


def probabilities(finished):
    return finished.predictions.filter(like="p_").to_numpy()


def column(finished, name):
    return np.array([float(row[name] or "nan") for row in read_rows(finished.path / "history.csv")])


def trials_for(model, count=4):
    return 20 * np.random.default_rng(0).standard_normal((count, len(model.ch_names), model.n_times))
