"""Helpers for the tests of the slots outside the model, whose parts are in `own_conf/own_slots.py`."""

import importlib
import sys
from pathlib import Path

import numpy as np

import mibench
from tests.evaluation.judge import recordings as lab
from tests.support import OWN_MODELS


def own_slots():
    """Import the module under the name that the overrides use, and empty what its spies have seen."""
    sys.path.append(OWN_MODELS[1])
    module = importlib.import_module("own_slots")
    module.SEEN.clear()
    return module


def part(key, target, **settings):
    """Return the overrides for one named part, such as `part("metrics.brier", "brier", power=1)`."""
    own_slots()
    target = target if "." in target else f"own_slots.{target}"
    return [f"{key}._target_={target}", *(f"{key}.{name}={value}" for name, value in settings.items())]


def signal(target, **settings):
    return part(f"preprocessing.signal.{target.rpartition('.')[2]}", target, **settings)


def step(target, **settings):
    return part(f"preprocessing.steps.{target.rpartition('.')[2].lower()}", target, **settings)


def planted(subject, *, gaze=0, count=20):
    """Return the signals, onsets and labels of a person whose class shows at C3, and with `gaze` at F7 too."""
    signals, onsets, y = lab.random_order(subject, count=count)
    lab.plant(signals, onsets, y, "C3", lab.rhythm(3), 0.5)
    return lab.plant(signals, onsets, y, "F7", np.full(3 * lab.SFREQ, gaze), 0.5), onsets, y


def save_people(*, as_epochs=False, subjects=(1, 2, 3, 4), **settings):
    for subject in subjects:
        signals, onsets, y = planted(subject, **settings)
        if as_epochs:
            lab.save_epochs(f"sub-{subject}", lab.cut(signals, onsets, 4), y)
        else:
            lab.save_continuous(f"sub-{subject}", signals, onsets, y)


def save_in_lab_format(name, signals, onsets, y):
    (path := Path(name)).parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        np.savez(file, signals=signals, names=lab.NAMES, onsets=onsets, events=lab.CLASSES[y])


def run_own(*overrides):
    return mibench.run(*lab.OWN, "model=csp_lda", "protocol=loso", *overrides)
