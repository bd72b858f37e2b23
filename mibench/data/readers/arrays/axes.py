"""The order of an array's axes: which orders are possible, and whether one of them looks like EEG."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from mibench.core.errors import InputError, counted, listing
from mibench.data.paths.patterns import plain_override

AXES = ("trials", "channels", "samples")
_HANDFUL, _HUNDREDS, _MOST_ELECTRODES = 8, 100, 300
_SHORTEST_AXIS, _SHORTEST_TRIAL, _LONGEST_PIECE = 16, 64, 96  # These are numbers of values along an axis.
_UNCORRELATED, _CORRELATED = 0.25, 0.5


def why_not_eeg(signals: np.ndarray) -> str:
    """Return what speaks against these being (trials, channels, samples) or (channels, samples) of EEG, or ""."""
    *trials, n_channels, n_samples = signals.shape
    if n_channels > n_samples:
        return f"it has more channels ({n_channels}) than samples ({n_samples})"
    if trials and 1 < trials[0] <= _HANDFUL and n_channels >= _HUNDREDS:
        return f"it has only {counted(trials[0], 'trial')} of {n_channels} channels"
    # Simulated noise correlates along no axis, so the axis of time is doubted only if another one would fit better.
    if n_samples < _SHORTEST_AXIS or max(signals.shape[:-1]) < _SHORTEST_AXIS:
        return ""
    *others, along_time = _neighbour_correlations(signals)
    rivals = dict(zip(AXES[-signals.ndim :], others, strict=False))
    if n_samples > _MOST_ELECTRODES:
        del rivals["channels"]
    better = [role for role, correlation in rivals.items() if along_time < _UNCORRELATED and correlation > _CORRELATED]
    return f"its neighbouring samples do not correlate, though its neighbouring {better[0]} do" if better else ""


def _neighbour_correlations(signals: np.ndarray) -> list[float]:
    """Return for each axis how strongly a value correlates with the next, or with the one after that.

    The second step counts because mains noise at a quarter of the rate leaves next samples uncorrelated.
    """
    middle = tuple(slice(max(0, (n - _LONGEST_PIECE) // 2), (n + _LONGEST_PIECE) // 2) for n in signals.shape)
    piece = np.nan_to_num(signals[middle].astype(np.float64), posinf=0, neginf=0)
    # A channel's offset, or a trial's, would make all the other axes correlate.
    for axis in np.flatnonzero(np.array(piece.shape) > 2).tolist():
        piece -= piece.mean(axis=axis, keepdims=True)
    found = []
    for axis, length in enumerate(piece.shape):
        lines = np.moveaxis(piece, axis, -1).reshape(-1, length)
        lines = lines[:: max(1, len(lines) // 200)]
        power = (lines**2).sum(axis=1) + 1e-300
        medians = (np.median((lines[:, lag:] * lines[:, :-lag]).sum(axis=1) / power) for lag in (1, 2))
        found.append(float(max(map(abs, medians))) if length >= _SHORTEST_AXIS else 0.0)
    return found


def order_axes(
    array: np.ndarray, axes: Sequence[str] | None, n_trials: int | None, n_channels: int | None, source: str
) -> tuple[np.ndarray, bool, list[str]]:
    """Return the array with its axes in the order of `AXES`, whether that is a guess, and a note on an unusual guess.

    `n_trials` and `n_channels` are the numbers of labels and of channel names, where the file has them.
    """
    roles, shape = AXES[-array.ndim :], array.shape
    if axes is not None:
        if sorted(axes) != sorted(roles):
            raise InputError(f"{source} has signals of shape {shape}, so dataset.axes must list {listing(roles)}.")
        return array.transpose([list(axes).index(role) for role in roles]), False, []
    orders = [order for order in permutations(range(array.ndim)) if n_trials in (None, shape[order[0]])]
    orders = [order for order in orders if shape[order[-2]] == n_channels] or orders
    if len(orders) == 1:
        return array.transpose(orders[0]), False, []
    fitting = [order for order in orders if _are_distinct(shape[order[-2]], shape[order[-1]])]
    # Without labels or names, nothing can tell the trials from the channels.
    is_open = array.ndim == 3 and n_trials is None and n_channels is None
    if len(fitting) > 1 and not is_open:
        fitting = [order for order in fitting if not why_not_eeg(array.transpose(order))]
    if len(fitting) > 1 and n_trials is None and n_channels is not None:  # Samples outnumber trials too.
        fitting = [order for order in fitting if shape[order[-1]] >= 2 * shape[order[0]]]
    if len(fitting) != 1 or is_open:
        options = [plain_override("axes", _stored_roles(order, roles)) for order in (fitting or orders)[:3]]
        raise InputError(
            f"{source} has signals of shape {shape}, and nothing says which axis is which. "
            f"Give their order, such as {' or '.join(options)}."
        )
    (order,) = fitting
    is_usual = list(order) == sorted(order) or array.ndim == 2
    note = f"the axes are taken as {', '.join(_stored_roles(order, roles))}; dataset.axes sets them."
    return array.transpose(order), True, [] if is_usual else [note]


def _are_distinct(n_channels: int, n_samples: int) -> bool:
    """Whether two lengths can only be channels and samples in this order.

    Neighbouring electrodes may correlate as strongly as neighbouring samples, so the signals cannot settle that.
    """
    could_be_dense_cap = n_channels > _SHORTEST_TRIAL and n_samples <= _MOST_ELECTRODES
    could_be_short_trial = n_channels >= _SHORTEST_AXIS and n_samples <= _SHORTEST_TRIAL
    return n_samples >= 2 * n_channels and not could_be_dense_cap and not could_be_short_trial


def _stored_roles(order: tuple[int, ...], roles: Sequence[str]) -> list[str]:
    return [roles[order.index(axis)] for axis in range(len(order))]
