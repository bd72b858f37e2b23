"""The eyes and the temples are probed in the model's own band. The signals are simulated."""

from dataclasses import replace

import numpy as np
import pytest

from mibench.data.electrodes.positions import position
from mibench.data.simulated import Simulated
from tests.deployment.people import write
from tests.support import QUIET, judgement_of

OWN = ["dataset=recordings", "dataset.root=.", "dataset.classes=[left_hand,right_hand]", *QUIET]
TIMES = np.arange(640) / 160


def glance(rng, start=0.9):
    start += rng.uniform(0, 0.15)
    return 150 * ((TIMES - start) / 0.04).clip(0, 1) * np.exp(-(TIMES - start).clip(0))


def muscle(rng):
    return np.diff(rng.normal(0, 6, 641))


def save(wave=None, place=(0, 0), effect=0.0):
    """Add a wave at `place` to each trial, on the side of its class."""
    rng = np.random.default_rng(0)
    for recording in Simulated(subjects="1-5", sessions=1, trials=30, effect=effect).recordings():
        signals, electrodes = recording.signals.copy(), np.array(list(map(position, recording.ch_names)))
        for cue in recording.cues if wave else ():
            source = place[0] * (1 if cue.label == "right_hand" else -1), place[1]
            gains = np.exp(-0.5 * (np.linalg.norm(electrodes - source, axis=1) / 0.25) ** 2)
            signals[:, round(cue.onset * 160) :][:, :640] += np.outer(gains, wave(rng))
        write(f"sub-{recording.subject}_raw.fif", replace(recording, signals=signals))


def cautions(*overrides):
    return {one.code: one.text for one in judgement_of(*OWN, *overrides).caveats if one.code != "test_signal"}


@pytest.mark.parametrize(
    ("wave", "place", "code", "channels"),
    [(glance, (0.8, 0.6), "gaze", "F7, F8"), (muscle, (1, 0), "muscle", "T7, T8")],
)
def test_a_planted_artefact_is_a_caution_also_if_the_model_lacks_those_channels(wave, place, code, channels):
    save(wave, place)
    for overrides in (["experiment=bci"], ["model=csp_lda", "dataset.channels=[C3,Cz,C4]"]):
        found = cautions(*overrides)
        assert list(found) == [code]
        assert channels in found[code]


@pytest.mark.parametrize("effect", [0, 0.3, 0.9])
def test_a_motor_rhythm_gets_no_caution(effect):
    save(effect=effect)
    assert cautions("experiment=bci") == cautions("model=eegnet") == {}


def test_an_artefact_outside_the_models_band_or_span_gets_no_caution():
    save(lambda rng: 20 * np.sin(2 * np.pi * 40 * TIMES + rng.uniform(0, 7)), (1, 0))
    assert cautions("experiment=bci") == {}
    assert list(cautions("model=eegnet")) == ["muscle"]
    assert cautions("model=ensemble", "model.members=[csp_lda,tangent_lr]") == {}
    save(lambda rng: glance(rng, 0.15), (0.8, 0.6))
    assert cautions("model=csp_lda", "preprocessing=rhythm") == {}
    assert list(cautions("model=csp_lda", "preprocessing=mu_beta")) == ["gaze"]
