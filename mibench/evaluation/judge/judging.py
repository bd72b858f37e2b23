"""Judges an experiment's design from its real folds, times, signals and labels, before any model is fitted."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct

from mibench.config.schema import Config
from mibench.data.trials import Trials
from mibench.evaluation.judge import gaze, splits
from mibench.evaluation.judge.chance import Confound, guess_from_grouping
from mibench.evaluation.judge.model_inputs import cut_epoch_caveats, filter_caveats, model_inputs
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import SPLIT_WINDOWS, Caveat
from mibench.preprocessing.recording_facts import RecordingFacts

_UNPLACED = (
    "The ready epochs have no times. Overlaps between them were looked for in the signals, and their stored order is "
    "taken as that of time; if they were shuffled, blocks of a class cannot be seen."
)
_HOLDING_OUT = {"session": "protocol=cross_session", "run": "protocol=cross_session protocol.unit=run"}


class Judgement(Struct, kw_only=True):
    chance: float
    caveats: list[Caveat]
    notes: list[str]  # what could not be looked at
    gaze_accuracy: float | None


def _confound_caveat(confound: Confound, chance: float, trials: Trials) -> Caveat:
    among = splits.whose(confound.subjects, trials).replace(" of ", " in ", 1)
    text = f"The class follows {confound.name}{among}: a guess from that alone scores {confound.accuracy:.2f}."
    if not confound.is_usable:
        text += " These folds keep a model from learning that, but the classes still differ in when they were recorded."
    elif confound.spoils:
        text += " A model that notices drift scores as much with no imagery, and would not on a new recording."
    else:
        text += f" Chance is therefore {chance:.3f}."
    if confound.is_usable and confound.kind in _HOLDING_OUT:
        text += f" {_HOLDING_OUT[confound.kind]} holds out whole {confound.kind}s."
    if confound.spoils:
        text += f" {splits.HOW_TO_RECORD}{splits.IF_SORTED if confound.accuracy == 1 else ''}"
    return Caveat(f"class_follows_{confound.kind}", "invalid" if confound.spoils else "caution", text)


def _configuration_caveats(config: Config) -> Iterator[Caveat]:
    if config.splits_windows:
        yield SPLIT_WINDOWS
    if steps := config.test_signal_steps():
        yield Caveat("test_signal", "caution", f"Uses the test subject's unlabelled signal: {', '.join(steps)}.")


def _guess_caveats(trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Iterator[Caveat]:
    """What was guessed in reading. One person taken for several matters only if the folds hold out subjects."""
    tests_subjects = any(splits.held_out_unit(trials, fold.train, fold.test) == "subject" for fold in folds[:1])
    for code, text in recording_facts.doubts:
        if code != "guessed_subjects" or tests_subjects:
            yield Caveat(code, "caution", text)


def _judge_folds(config: Config, trials: Trials, folds: Sequence[Fold]) -> tuple[float, list[Caveat]]:
    """Chance, and the caveats on the split."""
    if config.splits_windows:  # these are not the folds that are scored, and nothing could be worse than those
        return float(np.bincount(trials.y).max() / len(trials)), []
    chance, confounds = guess_from_grouping(trials, folds)
    # Several groupings may show one fault. The gravest of each kind stands for it.
    gravest = {one.kind: one for one in sorted(confounds, key=lambda one: (one.spoils, one.is_usable))}
    following = [_confound_caveat(confound, chance, trials) for confound in gravest.values()]
    of_order = [*splits.order_caveats(trials), *splits.calibration_caveats(trials, folds)]
    return chance, [*splits.split_caveats(trials, folds), *following, *of_order]


def judge(config: Config, trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Judgement:
    """`folds` are of whole trials, and `recording_facts` has a row for each of `trials`."""
    chance, of_folds = _judge_folds(config, trials, folds)
    signal_end = np.inf if recording_facts.signal_end is None else recording_facts.signal_end
    inputs = list(model_inputs(config, (trials.tmin, trials.tmax), signal_end))
    caveats = [*_configuration_caveats(config), *of_folds, *filter_caveats(inputs, trials.sfreq)]
    caveats += [
        *_guess_caveats(trials, folds, recording_facts),
        *([] if recording_facts.knows_cue else cut_epoch_caveats(inputs, signal_end)),
    ]
    notes, gaze_accuracy = [_UNPLACED] if recording_facts.has_unplaced_epochs else [], None
    if folds and any(one.passes_slow_potentials for one in inputs):
        if recording_facts.eye_channels:
            probe = gaze.gaze_probe(trials, folds, recording_facts.eye_potentials)
            caveats, gaze_accuracy = caveats + gaze.gaze_caveats(probe, chance, recording_facts), probe.accuracy
        else:
            notes.append(gaze.UNMEASURED)
    caveats.sort(key=lambda caveat: not caveat.is_invalid)
    return Judgement(chance=chance, caveats=caveats, notes=notes, gaze_accuracy=gaze_accuracy)
