"""Checks the folds of a pool for classes that a member lacks, and people and recordings that two members hold."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from mibench.core.errors import counted, listing
from mibench.data.dataset import natural_key
from mibench.data.members import subjects_override
from mibench.data.trials import Trials
from mibench.evaluation.judge.splits import held_out_unit, holds_out_members
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.preprocessing.recording_facts import PoolFacts, RecordingFacts

_SAME_PEOPLE, _SAME_RECORDINGS = "same_people", "same_recordings"


def pool_caveats(trials: Trials, folds: Sequence[Fold], facts: RecordingFacts) -> Iterator[Caveat]:
    """Yield the caveats on a member that lacks a class, and on the same recordings and people in two members."""
    yield from _class_caveats(trials) if facts.pool else ()
    if not (facts.pool and trials.person_of):
        return
    on_recordings = list(_recording_caveats(trials, folds, facts, facts.pool))
    yield from on_recordings
    if not any(caveat.is_invalid for caveat in on_recordings):
        yield from _people_caveats(trials, folds)


def _class_caveats(trials: Trials) -> Iterator[Caveat]:
    """A class that a member lacks need not raise chance, since it may be the commonest in no other member."""
    for own in map(trials.take, trials.groups("member")):
        if lacking := [name for label, name in enumerate(trials.classes) if label not in own.y]:
            text = (
                f"Member {own.member[0]} has no trial of class {listing(lacking)}, so a model can score by recognising "
                "the dataset. Keep the classes that all members have, with dataset.classes."
            )
            yield Caveat("class_follows_dataset", "caution", text)


def _recording_caveats(
    trials: Trials, folds: Sequence[Fold], facts: RecordingFacts, pool: PoolFacts
) -> Iterator[Caveat]:
    if not len(pairs := np.array(pool.copies)):
        return
    is_split, tested = np.zeros(len(pairs), dtype=bool), np.concatenate([fold.test for fold in folds])
    for fold in folds:
        is_trained, is_tested = (np.isin(pairs, facts.recordings[rows]) for rows in (fold.training_side, fold.test))
        is_split |= (is_trained & is_tested[:, ::-1]).any(axis=1)
    is_tested_twice = np.isin(pairs, facts.recordings[tested]).all(axis=1)
    first_rows = np.unique(facts.recordings, return_index=True)[1]
    shown = first_rows[pairs[np.argmax(is_split if is_split.any() else is_tested_twice)]]
    found = (
        f"The members hold {counted(len(pairs), 'recording')} twice, though one may be filtered or converted, such as "
        f"{' and '.join(facts.files[shown].tolist())}."
    )
    advice = _advice(trials, set(trials.subject[first_rows[pairs[:, 1]]].tolist()))
    if is_split.any():
        yield Caveat(_SAME_RECORDINGS, "invalid", f"{found} The same trials are both trained and tested on. {advice}")
    else:
        twice = ", but those trials count twice in the score" if is_tested_twice.any() else ""
        text = f"{found} No fold tests on a copy of what it trains on{twice}. {advice}"
        yield Caveat(_SAME_RECORDINGS, "caution", text, is_note=not twice)


def _people_caveats(trials: Trials, folds: Sequence[Fold]) -> Iterator[Caveat]:
    person, in_other_dataset, in_other_subject = trials.person, set[str](), set[str]()
    for fold in folds:
        trained = np.concatenate([fold.train, fold.valid])
        if held_out_unit(trials, trained, fold.test) == "subject":  # Other folds do not claim that the people are new.
            subjects = in_other_dataset if holds_out_members(trials, trained, fold.test) else in_other_subject
            subjects.update(trials.subject[fold.test[np.isin(person[fold.test], person[trained])]].tolist())
    tested = trials.take(np.concatenate([fold.test for fold in folds]))
    n_subjects, n_people = len(set(tested.subject.tolist())), len(set(tested.person.tolist()))
    if in_other_subject:
        text = (
            f"The folds hold out subjects, but train on {len(in_other_subject)} of them under another member's id "
            f"({_examples(trials, in_other_subject)}), so this is not a score on new people. The built-in protocols, "
            "and a splitter with protocol.groups=subject, keep a person on one side."
        )
        yield Caveat(_SAME_PEOPLE, "invalid", text)
        return
    if in_other_dataset:
        text = (
            f"The model was trained on {len(in_other_dataset)} of the {counted(n_subjects, 'test subject')} in another "
            f"member ({_examples(trials, in_other_dataset)}). So the score is for the same people in another dataset "
            "or task, and not for new people."
        )
    else:
        text = (
            f"Some people are in several members ({_examples(trials, trials.person_of)}). No fold that holds out "
            "subjects trains on them under another id."
        )
    if n_people < n_subjects:
        text += f" The interval takes the {n_subjects} test subjects for as many people, and so is too narrow."
    yield Caveat(_SAME_PEOPLE, "caution", text, is_note=not in_other_dataset and n_people == n_subjects)


def _examples(trials: Trials, subjects: Collection[str]) -> str:
    """Return words such as "eegmmi:1 is lab:1, eegmmi:2 is lab:2 and 5 more" for the people among these subjects."""
    people = sorted({trials.person_of.get(subject, subject) for subject in subjects}, key=natural_key)
    ids = ([person, *(subject for subject, one in trials.person_of.items() if one == person)] for person in people)
    return listing(map(" is ".join, ids), 2)


def _advice(trials: Trials, repeated: set[str]) -> str:
    present = list(dict.fromkeys(trials.subject.tolist()))
    kept = [subject for subject in present if subject not in repeated]
    if set(trials.member[np.isin(trials.subject, kept)].tolist()) == set(trials.member.tolist()):
        return f"Keep each in one member, as with {subjects_override(kept, present)}."
    return "Keep each in one member: give the members different dataset.subjects or dataset.runs, in dataset.members."


def pool_notes(trials: Trials, folds: Sequence[Fold], facts: RecordingFacts) -> Iterator[str]:
    """Yield a note on people who may be in two members, and one on members that serve only for validation."""
    if not facts.pool:
        return
    for fold in folds if facts.pool.similar else ():
        trained, tested = (set(trials.subject[rows].tolist()) for rows in (fold.training_side, fold.test))
        tested -= trained
        if split := [pair for pair in facts.pool.similar if trained.intersection(pair) and tested.intersection(pair)]:
            yield (
                f"Subjects such as {' and '.join(split[0])} are taken to be different people, though they have the "
                "same id in members of the same rate and electrodes. If they are one person, the score is not for new "
                "people: keep each in one member with dataset.subjects."
            )
            break
    validating = (fold.valid for fold in folds if len(fold.valid) and holds_out_members(trials, fold.train, fold.valid))
    if names := dict.fromkeys(name for rows in validating for name in trials.member[rows].tolist()):
        yield (
            f"Validation holds out a whole member ({listing(names)}). A network learns from that member only with "
            "trainer.refit=true."
        )
