"""Writers for the MATLAB structs of FieldTrip, g.BSanalyze and EEGLAB. None uses mibench's code."""

import numpy as np

from tests.data.writers import CLASSES


def cells(items):
    array = np.empty((1, len(items)), object)
    for number, item in enumerate(items):
        array[0, number] = item
    return array


def struct_array(rows):
    table = np.empty((1, len(rows)), [(name, object) for name in rows[0]])
    for number, row in enumerate(rows):
        table[0, number] = tuple(row.values())
    return table


def numbers_of(sample):
    return np.array([CLASSES.index(label) + 1.0 for label in sample.labels])


def epochs_of(sample, before=1.0, after=4.0):
    """Return each cue's trial. `before` and `after` are seconds, for all trials or for each."""
    first, last = (np.resize(seconds, len(sample.cues)) * sample.sfreq for seconds in (before, after))
    spans = zip(sample.cues, first.round().astype(int), last.round().astype(int), strict=True)
    return [sample.signals[:, at - a : at + b] for (at, _), a, b in spans]


def fieldtrip(sample, before=1.0, after=4.0, **fields):
    trials, starts = epochs_of(sample, before, after), -np.resize(before, len(sample.cues))
    times = [(start + np.arange(t.shape[1]) / sample.sfreq)[None] for start, t in zip(starts, trials, strict=True)]
    struct = {"label": cells(sample.names).T, "trial": cells(trials), "time": cells(times), "fsample": sample.sfreq}
    struct |= {"trialinfo": numbers_of(sample)[:, None]} | fields
    return {name: value for name, value in struct.items() if value is not None}


def gtec(sample, rejected=()):
    numbers, n_trials = numbers_of(sample), len(sample.cues)
    return {
        "data": np.array(epochs_of(sample)).transpose(0, 2, 1),
        "samplingfrequency": sample.sfreq,
        "numberchannels": float(len(sample.names)),
        "channelname": cells(sample.names).T,
        "attribute": np.array([np.isin(range(n_trials), rejected), numbers * 0, numbers == 1, numbers == 2], "u1"),
        "attributename": cells(["ARTIFACT", "REMOVE", *map(str.upper, CLASSES)]).T,
        "marker": np.array([[1, 1, 1], [1250, n_trials, 2], [1250, n_trials, 2]], "u2"),
        "pretrigger": sample.sfreq,
        "posttrigger": 4 * sample.sfreq,
    }


def eeglab(sample, *, is_epoched=False, **fields):
    """Every cue has the type `cue`, and its class in the field `hand`. A response without that field follows it."""
    rate, events = sample.sfreq, []
    data = np.array(epochs_of(sample)).transpose(1, 2, 0) if is_epoched else sample.signals
    for number, (at, label) in enumerate(sample.cues):
        latency = 1.0 + (rate * (5 * number + 1) if is_epoched else at)
        for kind, delay, hand, position in (("cue", 0, label, 1 + number // 2 % 2), ("rt", 100, [], [])):
            row = {"type": kind, "position": position, "latency": latency + delay, "hand": hand}
            events.append(row | {"epoch": number + 1.0} if is_epoched else row)
    within = [
        {"event": [2 * n + 1.0, 2 * n + 2], "eventtype": cells(["cue", "rt"]), "eventlatency": cells([0.0, 400.0])}
        for n in range(len(sample.cues))
    ]
    struct = {"setname": "x", "nbchan": float(len(data)), "pnts": float(data.shape[1]), "srate": rate}
    struct |= {"trials": float(len(sample.cues) if is_epoched else 1), "xmin": -1.0 * is_epoched}
    struct |= {"xmax": struct["xmin"] + (data.shape[1] - 1) / rate, "data": data, "event": struct_array(events)}
    struct |= {"chanlocs": struct_array([{"labels": name} for name in sample.names])}
    struct |= {"epoch": struct_array(within) if is_epoched else [], "icawinv": [], "icasphere": [], "icaweights": []}
    return struct | fields
