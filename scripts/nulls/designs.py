"""Ways to label a recording in which the class has nothing to do with the signal.

A design is given the lengths in seconds of one subject's recordings. It returns what to save of each.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

Rng = np.random.Generator


@dataclass
class NullFile:
    """One file: cues in the recording numbered `source`, saved with it or as ready epochs of `seconds`."""

    source: int
    onsets: np.ndarray
    y: np.ndarray
    session: int = 1
    seconds: float | None = None
    is_shuffled: bool = False
    noise: float = 0.0  # added to each epoch, as a share of its spread


@dataclass
class Design:
    files: Callable[[list[float], Rng], list[NullFile]]
    overrides: list[str] = field(default_factory=list)


def _cues(length: float, spacing: float, start: float = 1.0) -> np.ndarray:
    return np.arange(start, length - 4.5, spacing)


def _balanced(count: int, rng: Rng) -> np.ndarray:
    return rng.permutation(count) % 2


def _each_recording(spacing: float, labels: Callable[[int, int, Rng], np.ndarray], **options: float) -> Design:
    """Evenly spaced cues. `labels` is given the recording's number and its count of cues."""

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        onsets = [_cues(length, spacing) for length in lengths]
        return [NullFile(n, cues, labels(n, len(cues), rng), **options) for n, cues in enumerate(onsets)]

    return Design(files)


def _form(rng: Rng) -> dict[str, float]:
    """Continuous files, or ready epochs."""
    return {"seconds": 3.0} if rng.random() < 0.4 else {}


def random_order(rng: Rng) -> Design:
    return _each_recording(rng.uniform(4.2, 6), lambda _, count, rng: rng.integers(0, 2, count), **_form(rng))


def one_file_per_class(rng: Rng) -> Design:
    is_counterbalanced, form = rng.random() < 0.5, _form(rng)

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        order = rng.permutation(2) if is_counterbalanced else (0, 1)
        cues = _cues(min(lengths), 4.5)
        return [NullFile(n, cues, np.full(len(cues), label), **form) for n, label in enumerate(order)]

    return Design(files)


def several_files_per_class(rng: Rng) -> Design:
    order = rng.choice(["000111", "010101", "001101", "011010", "random"])

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        labels = _balanced(6, rng) if order == "random" else list(map(int, order))
        halves = [(n, half) for n in range(3) for half in np.array_split(_cues(lengths[n], 4.5), 2)]
        return [
            NullFile(n, cues, np.full(len(cues), y), seconds=3.0) for (n, cues), y in zip(halves, labels, strict=True)
        ]

    return Design(files)


def one_class_then_the_other(rng: Rng) -> Design:
    design, n_runs = _each_recording(4.2, lambda _, n, rng: np.arange(n) * 2 // n, **_form(rng)), rng.choice([1, 3])
    return Design(lambda lengths, rng: design.files(lengths[:n_runs], rng))


def blocks_of_markers(rng: Rng) -> Design:
    size, step, pause = rng.integers(3, 9), rng.choice([0.5, 1.0, 2.0]), rng.choice([0.0, 4.0])
    alternates, n_runs = rng.random() < 0.4, rng.choice([1, 3])

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        found = []
        for n, length in enumerate(lengths[:n_runs]):
            # Uneven blocks cannot fall in step with the cues that the person was really given.
            sizes = size + rng.integers(0, 3, 100)
            starts = 1 + np.append(0, np.cumsum(sizes * step + pause))
            count = min(40, int((starts[1:] < length - 4).sum()))
            labels = np.arange(count) % 2 if alternates else _balanced(count, rng)
            onsets = np.concatenate([starts[block] + step * np.arange(sizes[block]) for block in range(count)])
            found.append(NullFile(n, onsets, np.repeat(labels, sizes[:count])))
        return found

    return Design(files, ["preprocessing.tmax=1"])


def _pieces(stride: float, count: int, seconds: float, is_shuffled: bool, noise: float = 0.0) -> Design:
    """Each trial of a random order as several epochs."""

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        trials = _cues(lengths[0], 6.0)[:40]
        onsets = (trials[:, None] + stride * np.arange(count)).ravel()
        return [NullFile(0, onsets, np.repeat(_balanced(len(trials), rng), count), 1, seconds, is_shuffled, noise)]

    return Design(files)


def overlapping_crops(rng: Rng) -> Design:
    return _pieces(rng.choice([0.1, 0.25, 0.5]), 5, rng.choice([1.0, 2.0]), rng.random() < 0.7)


def touching_windows(rng: Rng) -> Design:
    return _pieces(1.0, 4, 1.0, rng.random() < 0.7)


def noisy_copies(rng: Rng) -> Design:
    return _pieces(0.0, 3, 3.0, rng.random() < 0.7, rng.choice([0.01, 0.05]))


def skewed_sessions(rng: Rng) -> Design:
    share = rng.uniform(0.6, 0.9)

    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        cues = _cues(min(lengths), 4.5)
        return [NullFile(n, cues, (rng.permutation(len(cues)) < share * len(cues)) ^ n, n + 1) for n in range(2)]

    return Design(files)


def skewed_subjects(rng: Rng) -> Design:
    def files(lengths: list[float], rng: Rng) -> list[NullFile]:
        share = rng.choice([0.25, 0.75])
        return _each_recording(4.5, lambda _, count, rng: rng.permutation(count) < share * count).files(lengths, rng)

    return Design(files)


def drifting_odds(rng: Rng) -> Design:
    edge = rng.uniform(0.05, 0.3)
    return _each_recording(4.2, lambda _, count, rng: rng.random(count) < np.linspace(edge, 1 - edge, count))


def sticky_order(rng: Rng) -> Design:
    change = rng.uniform(0.15, 0.4)
    return _each_recording(
        4.2, lambda _, n, rng: (rng.integers(2) + np.cumsum(rng.random(n) < change)) % 2, **_form(rng)
    )


def long_windows(rng: Rng) -> Design:
    design, n_runs = _each_recording(rng.choice([1.0, 2.0]), lambda _, n, rng: _balanced(n, rng)), rng.choice([1, 3])
    return Design(lambda lengths, rng: design.files(lengths[:n_runs], rng), ["preprocessing.tmax=4"])


def rest_in_its_own_file(rng: Rng) -> Design:
    return _each_recording(4.5, lambda number, count, rng: _balanced(count, rng) if number else np.full(count, 2))


DESIGNS = [
    *(random_order, one_file_per_class, several_files_per_class, one_class_then_the_other, blocks_of_markers),
    *(overlapping_crops, touching_windows, noisy_copies, skewed_sessions, skewed_subjects, drifting_odds),
    *(sticky_order, long_windows, rest_in_its_own_file),
]
