"""Checks an experiment's design from its actual folds, times, signals and labels, before any model is fitted."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from msgspec import Struct, structs

from mibench.config.schema import Config
from mibench.core.errors import listing
from mibench.data.members import in_member
from mibench.data.trials import Trials
from mibench.evaluation.judge import splits
from mibench.evaluation.judge.artefacts import artefact_caveats
from mibench.evaluation.judge.chance import Confound, guess_from_grouping
from mibench.evaluation.judge.gaze import Gaze, check_gaze
from mibench.evaluation.judge.model_inputs import cut_epoch_caveats, filter_caveats, model_inputs, signal_caveats
from mibench.evaluation.judge.pools import pool_caveats, pool_notes
from mibench.evaluation.judge.preparation import class_processing_caveats, copy_caveats
from mibench.evaluation.judge.score import score_caveats
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import SPLIT_WINDOWS, Caveat, Record
from mibench.evaluation.stratification import stratified_folds
from mibench.preprocessing.preprocessing_config import RUNNING_ALIGNMENT
from mibench.preprocessing.recording_facts import RecordingFacts

_NO_TIMES_NOTE = (
    "The ready epochs have no times. Overlaps between them were looked for in the signals, and they are assumed to be "
    "stored in time order. If they were shuffled, blocks of a class cannot be detected."
)
_PROBE_FOLDS = 5
_OVERRIDES_TO_HOLD_OUT = {"session": "protocol=cross_session", "run": "protocol=cross_session protocol.unit=run"}
_OVERRIDES_TO_HOLD_OUT |= {"dataset": "protocol=cross_dataset"}


class Judgement(Struct, kw_only=True):
    """The outcome of checking a design: its chance level and the caveats on its score."""

    chance: float
    caveats: list[Caveat]
    notes: list[str]  # What could not be checked.
    gaze_accuracy: float | None
    recorded_gaze_accuracy: float | None = None

    def with_caveats(self, caveats: Iterable[Caveat]) -> Self:
        """Return the judgement with further caveats. The invalid ones still come first."""
        return structs.replace(self, caveats=sorted([*caveats, *self.caveats], key=lambda one: not one.is_invalid))

    def with_score(self, predictions: Predictions) -> Self:
        """Return the judgement with the caveats that only the predictions can show."""
        return structs.replace(self, caveats=[*self.caveats, *score_caveats(predictions, self.chance)])


def _class_shares_by_member(trials: Trials) -> str:
    shares = []
    for rows in trials.groups("member"):
        counts = np.bincount(trials.y[rows])
        shares.append(f"{counts.max() / len(rows):.0%} {trials.classes[counts.argmax()]} in {trials.member[rows[0]]}")
    return f"The trials are {listing(shares)}."


def _confound_caveat(confound: Confound, trials: Trials) -> Caveat:
    in_subjects = splits.of_subjects(confound.subjects, trials).replace(" of ", " in ", 1)
    text = f"The class follows {confound.name}{in_subjects}: a guess from that alone scores {confound.accuracy:.2f}."
    if is_dataset := confound.kind == "dataset":
        text += f" {_class_shares_by_member(trials)}"
    if not confound.is_learnable and is_dataset:
        text += " These folds do not reward that guess, but a model learns the class proportions of its training side."
    elif not confound.is_learnable:
        text += " This model cannot have learned that, but the classes still differ in when they were recorded."
    elif confound.invalidates and is_dataset:
        text += " A model can reach that score by recognising the equipment. Keep the classes that all members have."
    elif confound.invalidates:
        text += " A model can reach that score from signal drift alone, but would not reach it on a new recording."
    else:
        text += (
            " Chance is therefore {accuracy:.3f}. The other metrics are inflated too: that guess has a balanced "
            "accuracy of {balanced_accuracy:.2f}, a kappa of {kappa:.2f} and an AUC of {auc:.2f}."
        ).format_map(confound.guess_scores)
    if confound.is_learnable and confound.kind in _OVERRIDES_TO_HOLD_OUT:
        text += f" {_OVERRIDES_TO_HOLD_OUT[confound.kind]} holds out whole {confound.kind}s."
    if confound.invalidates and not is_dataset:
        text += f" {splits.HOW_TO_RECORD}{splits.IF_SORTED if confound.accuracy == 1 else ''}"
    return Caveat(f"class_follows_{confound.kind}", "invalid" if confound.invalidates else "caution", text)


def _configuration_caveats(config: Config) -> Iterator[Caveat]:
    if config.splits_windows:
        yield SPLIT_WINDOWS
    if (steps := config.test_signal_steps()) == [RUNNING_ALIGNMENT]:
        text = "The model adapts to each test subject's earlier signal, without labels, as it would in live use."
        yield Caveat("test_signal", "caution", text, is_note=True)
    elif steps:
        yield Caveat("test_signal", "caution", f"Uses the test subject's unlabelled signal: {', '.join(steps)}.")


def _reading_caveats(trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Iterator[Caveat]:
    """Yield a caution for each guess that was made while reading the recordings.

    A guess at who the subjects are could take one person for several. That matters only if the folds hold out subjects.
    """
    tests_subjects = any(splits.held_out_unit(trials, fold.train, fold.test) == "subject" for fold in folds[:1])
    for code, text in recording_facts.doubts:
        if code != "guessed_subjects" or tests_subjects:
            yield Caveat(code, "caution", text)


def _confound_caveats(confounds: Sequence[Confound], trials: Trials) -> list[Caveat]:
    # Several groupings can reveal the same confound, so only the most serious one of each kind is reported.
    by_seriousness = sorted(confounds, key=lambda one: (one.invalidates, one.is_learnable))
    return [_confound_caveat(one, trials) for one in {one.kind: one for one in by_seriousness}.values()]


def _judge_folds(
    config: Config, trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts
) -> tuple[float, list[Caveat]]:
    """Return the chance level and the caveats on the folds."""
    if config.splits_windows:
        # These folds of whole trials are not the ones that are scored, and that score is already marked as invalid.
        return float(np.bincount(trials.y).max() / len(trials)), []
    chance, confounds = guess_from_grouping(trials, folds)
    caveats = list(splits.split_caveats(trials, folds))
    caveats += [] if any(one.is_invalid for one in caveats) else copy_caveats(folds, recording_facts)
    caveats += pool_caveats(trials, folds, recording_facts)
    caveats += [*_confound_caveats(confounds, trials), *splits.calibration_caveats(trials, folds)]
    return chance, caveats


def judge(config: Config, trials: Trials, folds: Sequence[Fold], recording_facts: RecordingFacts) -> Judgement:
    """Run all the checks of a design. The invalid caveats come first in the result.

    `folds` must be folds of whole trials, and `recording_facts` must have a row for each of `trials`.
    """
    chance, fold_caveats = _judge_folds(config, trials, folds, recording_facts)
    return _with_signals_judged(config, trials, folds, recording_facts, chance, fold_caveats)


def judge_new_trials(model: Record, config: Config, trials: Trials, recording_facts: RecordingFacts) -> Judgement:
    """Judge the score of a saved model on trials that it was not trained on.

    It cannot learn a grouping of these trials, unless its own training data was invalid for the same grouping.
    """
    rows, invalid = np.arange(len(trials)), {caveat.code for caveat in model.caveats if caveat.is_invalid}
    learned = {kind for kind in ("session", "run", "time") if invalid & {"block_split", f"class_follows_{kind}"}}
    chance, confounds = guess_from_grouping(trials, [Fold(rows[:0], rows[:0], rows)], learned)
    caveats = [*splits.dependence_caveats(trials), *_confound_caveats(confounds, trials)]
    if invalid:
        text = (
            f"The model's training data was marked invalid ({listing(sorted(invalid))}), so it may have learned that "
            "fault and not the class. This score is from other trials."
        )
        caveats.append(Caveat("invalid_training", "caution", text))
    if not np.ptp(trials.y):
        text = f"All these trials are of class {trials.classes[trials.y[0]]}, so a model that always says so scores 1."
        caveats.append(Caveat("one_class", "caution", f"{text} Add trials of the other classes."))
    # The probes have to be fitted, so they get folds of their own.
    sides = stratified_folds(trials, rows, _PROBE_FOLDS, np.random.default_rng(0))
    folds = [Fold(train, rows[:0], test) for train, test in sides if len(train) > 1 and len(test)]
    return _with_signals_judged(config, trials, folds, recording_facts, chance, caveats)


def _with_signals_judged(
    config: Config,
    trials: Trials,
    folds: Sequence[Fold],
    facts: RecordingFacts,
    chance: float,
    fold_caveats: Sequence[Caveat],
) -> Judgement:
    """Add to the caveats on the folds those on the recordings and on the model's input."""
    signal_end = np.inf if facts.signal_end is None else facts.signal_end
    # Bringing recordings to a common rate reads ahead, as the resampling that `preprocessing.sfreq` asks for does.
    resampling = replace(config.preprocessing, sfreq=trials.sfreq) if facts.is_resampled else config.preprocessing
    inputs = list(model_inputs(replace(config, preprocessing=resampling), (trials.tmin, trials.tmax), signal_end))
    caveats = [
        *_configuration_caveats(config),
        *fold_caveats,
        *([] if config.splits_windows else splits.order_caveats(trials)),
        *class_processing_caveats(trials, facts),
        *filter_caveats(inputs, trials.sfreq),
        *signal_caveats(config.preprocessing, inputs, trials.sfreq, signal_end),
        *_reading_caveats(trials, folds, facts),
        *([] if facts.knows_cue else cut_epoch_caveats(inputs, signal_end)),
    ]
    for member, length in facts.pool.unplaced_cues.items() if facts.pool else ():
        caveats += [structs.replace(one, text=in_member(member, one.text)) for one in cut_epoch_caveats(inputs, length)]
    has_slow_potentials = folds and any(one.passes_slow_potentials(facts.signal_l_freq) for one in inputs)
    gaze = check_gaze(trials, folds, chance, facts) if has_slow_potentials else Gaze()
    # In an invalid design any channel may give the class away, so the probes would blame the wrong cause.
    if folds and not any(caveat.is_invalid for caveat in caveats):
        found = artefact_caveats(inputs, trials, folds, chance, facts)
        caveats += [one for one in found if not (gaze.caveats and one.code == "gaze")]
    notes = [_NO_TIMES_NOTE] if facts.has_unplaced_epochs else []
    return Judgement(
        chance=chance,
        caveats=sorted([*caveats, *gaze.caveats], key=lambda caveat: not caveat.is_invalid),
        notes=[*notes, *splits.repeat_notes(folds), *pool_notes(trials, folds, facts), *gaze.notes],
        gaze_accuracy=gaze.accuracy,
        recorded_gaze_accuracy=gaze.recorded_accuracy,
    )
