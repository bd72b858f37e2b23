"""The sizes of a fold's data that a user's code may ask for, and the numbers of its subjects, sessions and runs."""

from mibench.core.components import Section
from mibench.data.dataset import natural_key
from mibench.data.trials import Trials


def numbering(column: str, train: Trials, valid: Trials | None) -> dict[str, int]:
    """Number the subjects, sessions or runs from 0. Those that only the validation trials have come last."""
    sides = (set(getattr(side, column).tolist()) for side in (train, valid) if side)
    names = dict.fromkeys(name for side in sides for name in sorted(side, key=natural_key))
    return {name: number for number, name in enumerate(names)}


def sizes_of(train: Trials, valid: Trials | None = None) -> Section:
    """Return the values that a constructor or function is given if it has a parameter of their name."""
    return {
        "n_chans": train.n_chans,
        "n_times": train.n_times,
        "n_outputs": len(train.classes),
        "n_subjects": len(numbering("subject", train, valid)),
        "sfreq": float(train.sfreq),
        "ch_names": list(map(str, train.ch_names)),
    }
