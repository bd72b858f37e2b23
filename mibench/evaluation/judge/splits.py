"""Whether the folds keep together what belongs together. They are looked at as they are, whoever made them."""

from collections.abc import Iterator, Sequence

import numpy as np

from mibench.core.errors import counted, listing
from mibench.data.blocks import has_ties, in_time_order, share_samples, tied_to_previous
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat, SplitFacts

HOW_TO_RECORD = "To answer the question, record the classes in a random order within each run, equally often."
IF_SORTED = " If they were, and the files or epochs were only sorted afterwards, set dataset.sorted_by_class=true."


def whose(subjects: Sequence[str], trials: Trials) -> str:
    """As in "the trials of subject 2, 5". Empty if they are all the subjects."""
    names = list(dict.fromkeys(subjects))
    return "" if len(names) == len(set(trials.subject.tolist())) else f" of subject {listing(names, 8)}"


def _across(trials: Trials, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows of `other` that share samples with a neighbour in `one`, and those that share a block with any."""
    rows = in_time_order(trials, np.concatenate([one, other]))
    is_other = np.isin(rows, other)
    crossing = np.flatnonzero((is_other[1:] != is_other[:-1]) & share_samples(trials, rows[:-1], rows[1:]))
    in_block = other[np.isin(trials.block[other], trials.block[one]) & (trials.block[other] != NO_BLOCK)]
    return rows[crossing + is_other[crossing + 1]], in_block


def bridging_rows(trials: Trials, folds: Sequence[Fold]) -> np.ndarray:
    """The rows that no fold uses because they overlap trials on two sides of a cut."""
    is_used = np.zeros(len(trials), dtype=bool)
    for fold in folds:
        is_used[np.concatenate(fold.sides)] = True
    ordered = in_time_order(trials, np.arange(len(trials)))
    chain = np.cumsum(~tied_to_previous(trials, ordered))
    return np.sort(ordered[~is_used[ordered] & np.isin(chain, chain[is_used[ordered]])])


def _ties(trials: Trials) -> str:
    """A sentence on which trials belong together."""
    ordered = in_time_order(trials, np.arange(len(trials)))
    shares = share_samples(trials, ordered[:-1], ordered[1:])
    n_sharing, blocks = (np.append(shares, False) | np.append(False, shares)).sum(), trials.block[trials.block > 0]
    found = [f"{n_sharing:,} share samples with another in {trials.tmin:g} to {trials.tmax:.3g} s"] if n_sharing else []
    if len(blocks):
        found.append(f"{len(blocks):,} lie in {counted(len(set(blocks.tolist())), 'block')} of one class")
    return f"Of the {len(trials):,} trials, {', and '.join(found)}."


def split_caveats(trials: Trials, folds: Sequence[Fold]) -> Iterator[Caveat]:
    if not has_ties(trials):
        return
    tests = [_across(trials, fold.training_side, fold.test) for fold in folds]
    sharing, blocked = (np.concatenate(rows) for rows in zip(*tests, strict=True))
    if len(blocked):
        subjects = trials.subject[blocked].tolist()
        of_some = whose(subjects, trials)
        remedy = "Leave those subjects out with dataset.subjects. " if of_some else ""
        yield Caveat(
            "block_split",
            "invalid",
            f"Trials{of_some} from one block of a class are both trained and tested on, so the model can tell when a "
            "trial was recorded and need not tell its class. protocol=within_subject, kfold and holdout keep blocks "
            f"whole, but only where each class has two or more, with other classes between. {remedy}{HOW_TO_RECORD}"
            + (IF_SORTED if trials.in_order[blocked].any() and _could_be_sorted(trials, blocked) else ""),
        )
    elif len(sharing):
        yield Caveat(
            "shared_samples",
            "invalid",
            f"Test trials{whose(trials.subject[sharing].tolist(), trials)} share samples with training trials. "
            f"{_ties(trials)} Shorten the trials with preprocessing.tmin and tmax, or hold out whole recordings.",
        )
    else:
        bridging = len(bridging_rows(trials, folds))
        cost = f" That leaves out {counted(bridging, 'trial')} at the cuts." if bridging else ""
        text = f"{_ties(trials)} They are not independent, so each group was kept on one side of every test split."
        yield Caveat("kept_together", "caution", text + cost)
        shared = np.concatenate([rows for fold in folds for rows in _across(trials, fold.train, fold.valid)])
        if len(shared):
            yield Caveat(
                "validation_split",
                "caution",
                f"Too few blocks{whose(trials.subject[shared].tolist(), trials)} were left to keep validation trials "
                "apart from training ones. The test score stands, but validation scores are inflated, and early "
                "stopping is misled. Record at least three blocks of each class.",
            )


def _could_be_sorted(trials: Trials, rows: np.ndarray) -> bool:
    """Whether a block among the rows spans several tracks. Within one, the order is that of time for certain."""
    inside = np.isin(trials.block, trials.block[rows])
    return len(set(zip(trials.block[inside], trials.track[inside], strict=True))) > len(set(trials.block[rows]))


def calibration_caveats(trials: Trials, folds: Sequence[Fold]) -> Iterator[Caveat]:
    own = {trials.subject[fold.test[0]]: trials.take(fold.own) for fold in folds if fold.own is not None}
    most = max(map(len, own.values()), default=0)
    if short := [f"{subject} ({len(first)})" for subject, first in own.items() if len(first) < most]:
        text = f"Subject {listing(short, 8)} had fewer than {most} trials before the half that is tested."
        yield Caveat("short_calibration", "caution", text)
    if most and (lacking := [subject for subject, first in own.items() if not first.has_all_classes]):
        text = f"The first trials{whose(lacking, trials)} lack a class, so their labels were not used."
        yield Caveat("short_calibration", "caution", text)


def order_caveats(trials: Trials) -> Iterator[Caveat]:
    if not trials.in_order.all():
        yield Caveat(
            "sorted_by_class",
            "caution",
            f"The trials{whose(trials.subject[~trials.in_order].tolist(), trials)} are stored class by class, and are "
            "taken to have been recorded in a mixed order. If one class was in fact recorded after the other, "
            "the score may be drift, and means nothing.",
        )


def held_out_unit(trials: Trials, trained: np.ndarray, held: np.ndarray) -> str:
    """The largest unit of which `held` has only whole ones that `trained` lacks."""
    key = np.full(len(trials), "")
    for unit in ("subject", "session", "run"):
        key = np.char.add(np.char.add(key, "\n"), getattr(trials, unit))
        if not np.isin(key[held], key[trained]).any():
            return unit
    blocks = trials.block[held][trials.block[held] != NO_BLOCK]
    return "block" if len(blocks) and not np.isin(blocks, trials.block[trained]).any() else "trial"


def split_facts(trials: Trials, folds: Sequence[Fold]) -> SplitFacts:
    n_train, n_valid = sum(len(fold.train) for fold in folds), sum(len(fold.valid) for fold in folds)
    units = []
    for fold in folds:
        rows = np.concatenate([fold.train, fold.valid])
        units.append(held_out_unit(trials.take(rows), *np.split(np.arange(len(rows)), [len(fold.train)])))
    return SplitFacts(validation_share=n_valid / (n_train + n_valid), validation_units=list(dict.fromkeys(units)))
