"""Checks an experiment's design from its actual folds, times, signals and labels, before any model is fitted."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct

from mibench.config.schema import Config
from mibench.data.trials import Trials
from mibench.evaluation.judge import splits
from mibench.evaluation.judge.chance import Confound, guess_from_grouping
from mibench.evaluation.judge.gaze import Gaze, check_gaze
from mibench.evaluation.judge.model_inputs import cut_epoch_caveats, filter_caveats, model_inputs, signal_caveats
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import SPLIT_WINDOWS, Caveat
from mibench.preprocessing.recording_facts import RecordingFacts

_NO_TIMES_NOTE = (
    "The ready epochs have no times. Overlaps between them were looked for in the signals, and they are assumed to be "
    "stored in time order. If they were shuffled, blocks of a class cannot be detected."
)
_OVERRIDES_TO_HOLD_OUT = {"session": "protocol=cross_session", "run": "protocol=cross_session protocol.unit=run"}


class Judgement(Struct, kw_only=True):
    """The outcome of checking a design: its chance level and the caveats on its score."""

    chance: float
    caveats: list[Caveat]
    notes: list[str]  # What could not be checked.
    gaze_accuracy: float | None
    recorded_gaze_accuracy: float | None = None


def _confound_caveat(confound: Confound, chance: float, trials: Trials) -> Caveat:
    in_subjects = splits.of_subjects(confound.subjects, trials).replace(" of ", " in ", 1)
    text = f"The class follows {confound.name}{in_subjects}: a guess from that alone scores {confound.accuracy:.2f}."
    if not confound.is_learnable:
        text += " Under these folds a model cannot learn that, but the classes still differ in when they were recorded."
    elif confound.invalidates:
        text += " A model can reach that score from signal drift alone, but would not reach it on a new recording."
    else:
        text += f" Chance is therefore {chance:.3f}."
    if confound.is_learnable and confound.kind in _OVERRIDES_TO_HOLD_OUT:
        text += f" {_OVERRIDES_TO_HOLD_OUT[confound.kind]} holds out whole {confound.kind}s."
    if confound.invalidates:
        text += f" {splits.HOW_TO_RECORD}{splits.IF_SORTED if confound.accuracy == 1 else ''}"
    return Caveat(f"class_follows_{confound.kind}", "invalid" if confound.invalidates else "caution", text)


def _configuration_caveats(config: Config) -> Iterator[Caveat]:
    if config.splits_windows:
        yield SPLIT_WINDOWS
    if steps := config.test_signal_steps():
        yield Caveat("test_signal", "caution", f"Uses the test subject's unlabelled signal: {', '.join(steps)}.")


def _reading_caveats(trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Iterator[Caveat]:
    """Yield a caution for each guess that was made while reading the recordings.

    A guess at who the subjects are could take one person for several. That matters only if the folds hold out subjects.
    """
    tests_subjects = any(splits.held_out_unit(trials, fold.train, fold.test) == "subject" for fold in folds[:1])
    for code, text in recording_facts.doubts:
        if code != "guessed_subjects" or tests_subjects:
            yield Caveat(code, "caution", text)


def _judge_folds(config: Config, trials: Trials, folds: Sequence[Fold]) -> tuple[float, list[Caveat]]:
    """Return the chance level and the caveats on the folds."""
    if config.splits_windows:
        # These folds of whole trials are not the ones that are scored, and that score is already marked as invalid.
        return float(np.bincount(trials.y).max() / len(trials)), []
    chance, confounds = guess_from_grouping(trials, folds)
    # Several groupings can reveal the same confound, so only the most serious one of each kind is reported.
    most_serious = {one.kind: one for one in sorted(confounds, key=lambda one: (one.invalidates, one.is_learnable))}
    confound_caveats = [_confound_caveat(confound, chance, trials) for confound in most_serious.values()]
    order_caveats = [*splits.order_caveats(trials), *splits.calibration_caveats(trials, folds)]
    return chance, [*splits.split_caveats(trials, folds), *confound_caveats, *order_caveats]


def judge(config: Config, trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Judgement:
    """Run all the checks of a design. The invalid caveats come first in the result.

    `folds` must be folds of whole trials, and `recording_facts` must have a row for each of `trials`.
    """
    chance, fold_caveats = _judge_folds(config, trials, folds)
    signal_end = np.inf if recording_facts.signal_end is None else recording_facts.signal_end
    inputs = list(model_inputs(config, (trials.tmin, trials.tmax), signal_end))
    caveats = [*_configuration_caveats(config), *fold_caveats, *filter_caveats(inputs, trials.sfreq)]
    caveats += [
        *signal_caveats(config.preprocessing, inputs, trials.sfreq, signal_end),
        *_reading_caveats(trials, folds, recording_facts),
        *([] if recording_facts.knows_cue else cut_epoch_caveats(inputs, signal_end)),
    ]
    has_slow_potentials = folds and any(one.passes_slow_potentials(recording_facts.signal_l_freq) for one in inputs)
    gaze = check_gaze(trials, folds, chance, recording_facts) if has_slow_potentials else Gaze()
    notes = [_NO_TIMES_NOTE] if recording_facts.has_unplaced_epochs else []
    return Judgement(
        chance=chance,
        caveats=sorted([*caveats, *gaze.caveats], key=lambda caveat: not caveat.is_invalid),
        notes=[*notes, *splits.repeat_notes(folds), *gaze.notes],
        gaze_accuracy=gaze.accuracy,
        recorded_gaze_accuracy=gaze.recorded_accuracy,
    )
