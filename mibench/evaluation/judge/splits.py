"""Checks whether the folds keep dependent trials together. It inspects the folds, so it works for any protocol."""

from collections.abc import Iterator, Sequence

import numpy as np

from mibench.config.schema import Config
from mibench.core.errors import counted, listing
from mibench.data.blocks import has_ties, in_time_order, share_samples, tied_to_previous
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation.limits import available_to_limits
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat, SplitFacts
from mibench.models.pipeline_parts import always_refits

_BLOCK_ADVICE = "record at least five rounds in one run, each with one block of every class in a new random order."
HOW_TO_RECORD = (
    "For a valid score, record the classes in a random order within each run, equally often. If you need blocks, "
    + _BLOCK_ADVICE
)
IF_SORTED = (
    " If the order was mixed, and the files or epochs were only sorted afterwards, set dataset.sorted_by_class=true."
)


def of_subjects(subjects: Sequence[str], trials: Trials) -> str:
    """Return words such as " of subject 2, 5" for a message, or an empty string if these are all the subjects."""
    names = list(dict.fromkeys(subjects))
    return "" if len(names) == len(set(trials.subject.tolist())) else f" of subject {listing(names, 8)}"


def _dependent_rows(trials: Trials, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of `other` that depend on rows of `one`, as two arrays.

    The first has the rows that share samples with a neighbour in `one`. The second has those that share a block with
    any row of `one`.
    """
    rows = in_time_order(trials, np.concatenate([one, other]))
    is_other = np.isin(rows, other)
    crossing = np.flatnonzero((is_other[1:] != is_other[:-1]) & share_samples(trials, rows[:-1], rows[1:]))
    in_block = other[np.isin(trials.block[other], trials.block[one]) & (trials.block[other] != NO_BLOCK)]
    return rows[crossing + is_other[crossing + 1]], in_block


def bridging_rows(trials: Trials, folds: Sequence[Fold]) -> np.ndarray:
    """Return the rows that no fold uses, because they overlap trials on both sides of a split."""
    is_used = np.zeros(len(trials), dtype=bool)
    for fold in folds:
        is_used[np.concatenate([*fold.sides, *fold.left_out.values()])] = True
    ordered = in_time_order(trials, np.arange(len(trials)))
    chain = np.cumsum(~tied_to_previous(trials, ordered))
    return np.sort(ordered[~is_used[ordered] & np.isin(chain, chain[is_used[ordered]])])


def _describe_dependence(trials: Trials) -> str:
    """Return a sentence that says how many trials share samples, and how many lie in blocks."""
    ordered = in_time_order(trials, np.arange(len(trials)))
    shares = share_samples(trials, ordered[:-1], ordered[1:])
    n_sharing, blocks = (np.append(shares, False) | np.append(False, shares)).sum(), trials.block[trials.block > 0]
    found = [f"{n_sharing:,} share samples with another in {trials.tmin:g} to {trials.tmax:.3g} s"] if n_sharing else []
    if len(blocks):
        found.append(f"{len(blocks):,} lie in {counted(len(set(blocks.tolist())), 'block')} of one class")
    return f"Of the {len(trials):,} trials, {', and '.join(found)}."


def split_caveats(trials: Trials, folds: Sequence[Fold]) -> Iterator[Caveat]:
    """Yield the caveats on trials that share samples or a block.

    The score is invalid if such trials are both trained and tested on. Otherwise a caution says that they were kept
    together, and a second one follows if they are divided between training and validation.
    """
    if not has_ties(trials):
        return
    dependent = [_dependent_rows(trials, fold.training_side, fold.test) for fold in folds]
    overlapping, in_split_block = (np.concatenate(rows) for rows in zip(*dependent, strict=True))
    if len(in_split_block):
        subjects = trials.subject[in_split_block].tolist()
        of_some_subjects = of_subjects(subjects, trials)
        remedy = "Leave those subjects out with dataset.subjects. " if of_some_subjects else ""
        yield Caveat(
            "block_split",
            "invalid",
            f"Trials{of_some_subjects} from one block of a class are both trained and tested on, so the model can "
            "score by recognising when a trial was recorded instead of its class. protocol=within_subject, kfold and "
            "holdout keep blocks whole, but only where each class has two or more, with other classes between. "
            f"{remedy}{HOW_TO_RECORD}"
            + (IF_SORTED if trials.in_order[in_split_block].any() and _could_be_sorted(trials, in_split_block) else ""),
        )
    elif len(overlapping):
        yield Caveat(
            "shared_samples",
            "invalid",
            f"Test trials{of_subjects(trials.subject[overlapping].tolist(), trials)} share samples with training "
            f"trials. {_describe_dependence(trials)} Shorten the trials with preprocessing.tmin and tmax, or hold out "
            "whole recordings.",
        )
    else:
        n_left_out = len(bridging_rows(trials, folds))
        cost = f" That leaves out {counted(n_left_out, 'trial')} at the cuts." if n_left_out else ""
        text = (
            f"{_describe_dependence(trials)} They are not independent, so each group was kept on one side of every "
            "test split."
        )
        yield Caveat("kept_together", "caution", text + cost)
        shared = np.concatenate([rows for fold in folds for rows in _dependent_rows(trials, fold.train, fold.valid)])
        if len(shared):
            yield Caveat(
                "validation_split",
                "caution",
                f"Too few blocks{of_subjects(trials.subject[shared].tolist(), trials)} were left to keep validation "
                "trials apart from training ones. The test score is valid, but validation scores are inflated, and "
                f"any early stopping is misled. To avoid that, {_BLOCK_ADVICE}",
            )


def dependence_caveats(trials: Trials) -> Iterator[Caveat]:
    """Yield a caution if trials that are all tested, and none trained on, share samples or a block."""
    if has_ties(trials):
        text = "They are not independent, and a block counts as one trial in a subject's interval."
        yield Caveat("kept_together", "caution", f"{_describe_dependence(trials)} {text}")


def _could_be_sorted(trials: Trials, rows: np.ndarray) -> bool:
    """Return whether a block among the rows spans several tracks, and so could be the result of sorting by class.

    A track is a continuous piece of signal, so the trials within one are certainly in time order.
    """
    inside = np.isin(trials.block, trials.block[rows])
    return len(set(zip(trials.block[inside], trials.track[inside], strict=True))) > len(set(trials.block[rows]))


def calibration_caveats(trials: Trials, folds: Sequence[Fold]) -> Iterator[Caveat]:
    """Yield a caution if some subjects have fewer calibration trials than others, and one if theirs lack a class."""
    first_trials = {
        trials.subject[fold.test[0]]: trials.take(fold.calibration) for fold in folds if fold.calibration is not None
    }
    most = max(map(len, first_trials.values()), default=0)
    short = [f"{subject} ({len(first)})" for subject, first in first_trials.items() if len(first) < most]
    if short:
        text = f"Subject {listing(short, 8)} had fewer than {most} trials before the half that is tested."
        yield Caveat("short_calibration", "caution", text)
    lacking = [subject for subject, first in first_trials.items() if not first.has_all_classes]
    if most and lacking:
        text = f"The first trials{of_subjects(lacking, trials)} lack a class, so their labels were not used."
        yield Caveat("short_calibration", "caution", text)


def order_caveats(trials: Trials) -> Iterator[Caveat]:
    """Yield a caution if trials are stored class by class, so that their order in time is unknown."""
    if not trials.in_order.all():
        yield Caveat(
            "sorted_by_class",
            "caution",
            f"The trials{of_subjects(trials.subject[~trials.in_order].tolist(), trials)} are stored class by class, "
            "and are taken to have been recorded in a mixed order. If one class was in fact recorded after the other, "
            "the score may come from signal drift alone, and is then meaningless.",
        )


def repeat_notes(folds: Sequence[Fold]) -> list[str]:
    """Return a note if some trials are tested in several folds, as under repeated cross-validation."""
    n_repeated = int((np.bincount(np.concatenate([fold.test for fold in folds])) > 1).sum()) if folds else 0
    text = "Each prediction counts in the scores, but the repeats do not count as further trials in the interval."
    return [f"More than one fold tests {counted(n_repeated, 'trial')}. {text}"] if n_repeated else []


def held_out_unit(trials: Trials, trained: np.ndarray, held: np.ndarray) -> str:
    """Return the largest unit that no row of `held` shares with a row of `trained`.

    It is "subject", "session", "run", "block" or "trial".
    """
    key = np.full(len(trials), "")
    for unit in ("subject", "session", "run"):
        key = np.char.add(np.char.add(key, "\n"), getattr(trials, unit))
        if not np.isin(key[held], key[trained]).any():
            return unit
    blocks = trials.block[held][trials.block[held] != NO_BLOCK]
    return "block" if len(blocks) and not np.isin(blocks, trials.block[trained]).any() else "trial"


def holds_out_members(trials: Trials, trained: np.ndarray, held: np.ndarray) -> bool:
    """Return whether the trials are of a pool, and no member has rows both in `held` and in `trained`."""
    return bool(trials.members) and not np.isin(trials.take(held).member, trials.take(trained).member).any()


def split_facts(config: Config, trials: Trials, folds: Sequence[Fold]) -> SplitFacts:
    """Measure the share of the training side that the folds use for validation, and the units that they hold out."""
    n_train, n_valid = sum(len(fold.train) for fold in folds), sum(len(fold.valid) for fold in folds)
    units = []
    for fold in folds:
        rows = np.concatenate([fold.train, fold.valid])
        unit = held_out_unit(trials.take(rows), *np.split(np.arange(len(rows)), [len(fold.train)]))
        units.append("dataset" if holds_out_members(trials, fold.train, fold.valid) else unit)
    return SplitFacts(
        validation_share=n_valid / (n_train + n_valid),
        validation_units=list(dict.fromkeys(units)),
        is_refitted=any(always_refits(one.model) for one in config.pipelines()),
        available=available_to_limits(config.protocol, trials, folds),
    )
