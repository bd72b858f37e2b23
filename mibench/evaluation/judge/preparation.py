"""Checks what was done to the trials before they were saved: copies of them, and steps that knew their classes."""

from collections.abc import Iterator, Sequence

import numpy as np

from mibench.core.errors import listing
from mibench.data.copies import copies_within_recordings
from mibench.data.trials import Trials
from mibench.evaluation.judge.splits import of_subjects
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.preprocessing.recording_facts import RecordingFacts

_FEWEST_SPLIT_COPIES = 3  # One or two of the pairs that were found may be alike by chance.


def class_processing_caveats(trials: Trials, facts: RecordingFacts) -> Iterator[Caveat]:
    """Yield an invalid caveat if the ready epochs were cleaned or scaled class by class."""
    if marks := facts.class_processing:
        whose = of_subjects([subject for subjects in marks.values() for subject in subjects], trials)
        text = (
            f"The epochs{whose} were processed class by class: {'; and '.join(marks)}. That used the test trials' "
            "labels, and a model can read the class from it. Process all classes together, or give the unprocessed "
            "epochs and use preprocessing.signal or preprocessing.steps."
        )
        yield Caveat("processed_by_class", "invalid", text)


def copy_caveats(folds: Sequence[Fold], facts: RecordingFacts) -> Iterator[Caveat]:
    """Yield an invalid caveat if the folds test on copies of training trials.

    These lie within one file, or in files of a trial each. A copy of a whole recording has been refused before.
    """
    pairs = copies_within_recordings(facts.signatures)
    is_split = np.zeros(len(pairs), dtype=bool)
    for fold in folds if len(pairs) else ():
        is_split |= np.isin(pairs, fold.training_side).any(axis=1) & np.isin(pairs, fold.test).any(axis=1)
    if is_split.sum() >= _FEWEST_SPLIT_COPIES:
        files = listing(dict.fromkeys(facts.files[pairs[is_split][0]].tolist()))
        text = (
            f"Some test trials are filtered, re-referenced or shifted copies of training trials, such as two in "
            f"{files}. Keep one version of each trial."
        )
        yield Caveat("shared_samples", "invalid", text)
