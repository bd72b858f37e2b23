"""A known recording, saved with a random mix of quirks, is either read back exactly or refused with the cause."""

import os
from collections import Counter

import edfio
import numpy as np
import pytest
from scipy.signal import lfilter

from mibench.core.errors import InputError
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import cut_all, read_one

AXES = ("trials", "channels", "samples")
RATE, SITES = 128, ("C3", "Cz", "C4", "Pz")
CODES = {"left_hand": 1, "right_hand": 2}
BUTTON, OTHER_CODE = 256, 7
SEEDS = range(int(os.environ.get("MIBENCH_QUIRK_SEEDS", 150)))
QUIRKS = (
    *("held", "settling", "button", "other code", "cells", "sidecar", "start row", "rival column", "bad span", "seam"),
    *("counter", "force", "numbered", "volts", "offset", "jitter", "backlog", "lost samples", "cut end"),
    *("transposed", "pauses", "restart", "cues restarted"),
)


class Planted:
    """A recording of eight trials with randomly chosen quirks, and the result that reading it must give."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.has = {quirk: rng.random() < (0.1 if quirk == "rival column" else 0.35) for quirk in QUIRKS}
        labels = rng.permutation(w.CLASSES * 4).tolist()
        cues = [(RATE * (3 + 7 * number) + int(rng.integers(RATE)), label) for number, label in enumerate(labels)]
        names = [f"Ch{n + 1}" for n in range(4)] if self.has["numbered"] else SITES
        signals = rng.normal(0, 10, (4, 64 * RATE)).round(2)
        self.sample = w.Sample(signals, cues, tuple(names), float(RATE))
        self.spoiled = dict(
            zip(("bad span", "seam", "lost samples", "restart"), rng.choice(8, 4, replace=False).tolist(), strict=True)
        )
        self.lost, self.keys, self.refusal = set(), {}, None
        self.delays = np.zeros(64 * RATE)  # The seconds of all the pauses before each sample.

    def inside(self, quirk):
        """Return a sample index in the trial that this quirk spoils, and expect that trial to be dropped."""
        self.lost.add(self.spoiled[quirk])
        return self.sample.cues[self.spoiled[quirk]][0] + 2 * RATE

    def channels(self):
        """Return the EEG channels, and any counter or force sensor. The force sensor would leak the class."""
        sample, rows = self.sample, {}
        if self.has["counter"]:
            rows["Ch5" if self.has["numbered"] else "Packet"] = np.arange(64 * RATE) % 128.0
        if self.has["force"]:
            pressed = sample.codes(3 * RATE) == w.CODES["right_hand"]
            rows["Ch6" if self.has["numbered"] else "X1"] = (700 * pressed + self.rng.normal(0, 2, 64 * RATE)).round(2)
        return dict(zip(sample.names, sample.signals, strict=True)) | rows

    def trigger_values(self):
        """Return the trigger channel's value at each sample."""
        line, length = np.zeros(64 * RATE, int), 4 * RATE if self.has["held"] else 6
        for at, label in self.sample.cues:
            line[at : at + length] = CODES[label]
            if self.has["other code"]:
                line[at - RATE : at - RATE + 6] = OTHER_CODE
                line[at - RATE] = self.rng.choice([1, 2]) if self.has["settling"] else OTHER_CODE
            if self.has["button"]:
                first = at + self.rng.choice([-20, 3, 40])
                line[first : first + 30] |= BUTTON
        return line

    def events(self, *, with_cues=True):
        """Return the events as (sample, text), including those that mark flaws."""
        found = [(at, str(CODES[label])) for at, label in self.sample.cues if with_cues]
        found += [
            (self.inside(quirk), text)
            for quirk, text in (("bad span", "BAD_x"), ("seam", "boundary"))
            if self.has[quirk]
        ]
        return sorted(found + [(RATE // 2, "start")] * self.has["start row"])

    def write_sidecar(self, path):
        places, texts = zip(*self.events(), strict=True)
        columns = {
            "onset": np.array(places) / RATE + self.delays[list(places)],
            "duration": ["n/a"] * len(places),
            "hand": texts,
        }
        if self.has["rival column"]:
            columns["block"] = [1 + (at > 32 * RATE) for at in places]
            self.refusal = "dataset.events"
        w.write_text(path.with_name("a_events.tsv"), w.columns_text(columns, "\t"))

    def stamps(self):
        """Return each sample's timestamp, and a mask of the samples that are not lost."""
        times = self.sample.times
        stamps = 1.7e9 + times + self.has["backlog"] * np.interp(times, [10, 11, 15], [0, 0.5, 0])
        stamps += self.has["jitter"] * self.rng.uniform(0, 0.002, len(times))
        arrives = np.ones(len(times), bool)
        if self.has["lost samples"]:
            arrives[self.inside("lost samples") :][: RATE + 10] = False
        for at, _ in self.sample.cues[1:] if self.has["pauses"] else ():  # It is paused between most of the trials.
            self.delays[at - RATE - 40 :] += self.rng.uniform(2, 9) * (self.rng.random() < 0.8)
        return stamps + self.delays, arrives


def as_edf(planted, folder):
    has, is_bdf = planted.has, planted.rng.random() < 0.5
    make, scale = edfio.BdfSignal if is_bdf else edfio.EdfSignal, 1e-3 if has["volts"] else 1
    unit = "mV" if has["volts"] else "uV"
    signals = [make(row * scale, RATE, label=name, physical_dimension=unit) for name, row in planted.channels().items()]
    path = folder / ("a.bdf" if is_bdf else "a.edf")
    if has["sidecar"]:
        planted.write_sidecar(path)
    else:
        whole = (-(2**23), 2**23 - 1) if is_bdf else (-(2**15), 2**15 - 1)
        signals.append(
            make(
                planted.trigger_values().astype(float),
                RATE,
                label="Status" if is_bdf else "Trigger",
                physical_range=whole,
            )
        )
    notes = [edfio.EdfAnnotation(at / RATE, None, text) for at, text in planted.events(with_cues=False)]
    (edfio.Bdf if is_bdf else edfio.Edf)(signals, annotations=notes).write(path)
    return path


def as_table(planted, folder):
    has, (stamps, arrives) = planted.has, planted.stamps()
    columns = {"timestamp": stamps.round(5)} | planted.channels()
    for name in planted.sample.names:
        columns[name] = (columns[name] + 4200 * has["offset"]) * (1e-6 if has["volts"] else 1)
    if has["sidecar"]:
        planted.write_sidecar(folder / "a.csv")
    elif has["cells"]:
        cells = {at: f"{text}:33282" if text.isdecimal() else text for at, text in planted.events()}
        columns["marker"] = np.array([cells.get(row, "") for row in range(len(stamps))])
        # A marker in a lost row would be lost with it.
        assert all(arrives[at] for at in cells)
    else:
        columns["trigger"] = planted.trigger_values()
    return w.write_text(folder / "a.csv", w.columns_text({name: column[arrives] for name, column in columns.items()}))


def as_xdf(planted, folder):
    (stamps, arrives), channels = planted.stamps(), planted.channels()
    places, texts = zip(*planted.events(), strict=True)
    declared = planted.rng.choice([0, 1, RATE])
    times, rows = 1.7e9 + np.array(places) / RATE + planted.delays[list(places)], np.array(list(channels.values())).T
    split = planted.rng.integers(1, len(texts)) if planted.has["cues restarted"] else 0
    streams = [
        ("Cues", "Markers", declared, None, times[one], texts[one]) for one in (slice(split), slice(split, None))
    ]
    parts = [arrives]
    if planted.has["restart"]:
        numbers, at = np.arange(len(stamps)), planted.inside("restart")
        parts = [arrives & (numbers < at - planted.rng.choice([0, 3, RATE])), arrives & (numbers >= at)]
    streams += [("Amp", "EEG", RATE, list(channels), stamps[part], rows[part]) for part in parts]
    return w.write_xdf(folder / "a.xdf", streams)


def as_gdf(planted, folder):
    channels, choose = planted.channels(), planted.rng.choice
    more = [
        (planted.inside(quirk), code, 0)
        for quirk, code in (("bad span", 0x0103), ("seam", 0x7FFE))
        if planted.has[quirk]
    ]
    sample = planted.sample.but(signals=np.array(list(channels.values())), names=tuple(channels))
    options = {"version": choose([2.0, 2.21]), "mode": choose([1, 3]), "event_rate": RATE * choose([1, 4])}
    planted.has["cut end"] = False  # Truncation would remove the event table.
    planted.keys["classes"] = w.CLASSES
    return v.write_gdf2(folder / "a.gdf", sample, descriptions=w.CLASSES, more=more, **options)


def as_arrays(planted, folder):
    channels = planted.channels()
    data = np.array(list(channels.values()))
    planted.has["lost samples"] = False
    clock = {"timestamps": planted.stamps()[0]} if planted.has["pauses"] else {"fs": RATE}
    if planted.has["sidecar"]:
        planted.write_sidecar(folder / "a.npz")
    line = {} if planted.has["sidecar"] else {planted.rng.choice(["trigger", "port"]): planted.trigger_values()}
    np.savez(
        folder / "a.npz", data=data.T if planted.has["transposed"] else data, ch_names=list(channels), **clock, **line
    )
    planted.refusal = "cannot be read" if planted.has["cut end"] else planted.refusal
    return folder / "a.npz"


def outcome(seed, folder):
    planted = Planted(seed)
    path = (as_edf, as_table, as_xdf, as_gdf, as_arrays)[seed % 5](planted, folder)
    if planted.has["cut end"]:  # Only the last seconds are removed, and they hold no trial.
        path.write_bytes(path.read_bytes()[: -int(planted.rng.integers(1, 0.02 * path.stat().st_size))])
    if planted.refusal:
        with pytest.raises(InputError, match=planted.refusal):
            cut_all(folder, CODES)
        return "refused"
    ((recording, part),) = cut_all(folder, **{"classes": CODES} | planted.keys)
    sample, kept = planted.sample, [number for number in range(8) if number not in planted.lost]
    assert (recording.sfreq, recording.ch_names, recording.doubts) == (RATE, sample.names, ())
    assert [event.label for event in part.events] == [sample.labels[number] for number in kept]
    assert [number - 1 for number, _ in part.dropped] == sorted(planted.lost)
    offset = 4200 * (planted.has["offset"] and path.suffix == ".csv")
    np.testing.assert_allclose(part.signals - offset, sample.trials[kept], atol=0.01)
    return "exact"


@pytest.mark.slow
def test_a_planted_recording_is_never_silently_different(tmp_path):
    outcomes = Counter()
    for seed in SEEDS:
        (folder := tmp_path / str(seed)).mkdir()
        try:
            outcomes[outcome(seed, folder)] += 1
        except (AssertionError, InputError) as error:
            quirks = [quirk for quirk, is_on in Planted(seed).has.items() if is_on]
            raise AssertionError(f"seed {seed}, with {quirks}") from error
    print(dict(outcomes))
    assert outcomes["exact"] > 0.8 * len(SEEDS) and outcomes["refused"]


def outcome_of_epochs(seed, folder):
    """Save epochs of any size with their axes in any order. What is refused must be read with the key that it names."""
    rng = np.random.default_rng(seed)
    shape = [rng.choice(sizes) for sizes in ([4, 16, 40, 128, 300], [1, 3, 16, 40, 128], [40, 128, 300, 640])]
    shape[0] = min(shape[0], 2**20 // (shape[1] * shape[2]))
    X = lfilter([1], [1, -rng.uniform(0.6, 0.95)], rng.normal(0, 10, shape))
    y, order = rng.permutation(shape[0]) % 2 + 1, rng.permutation(3)
    beside = {"y": y, "ch_names": [f"E{n + 1}" for n in range(shape[1])]}
    beside = {name: value for name, value in beside.items() if rng.random() < 0.7}
    np.savez(folder / "a.npz", X=X.transpose(order), fs=RATE, **beside)
    try:
        recording, result = read_one(folder, None), "exact"
    except InputError as error:
        assert "dataset.axes" in str(error)
        recording, result = read_one(folder, None, axes=[AXES[axis] for axis in order]), "refused"
    assert recording.signals.shape == X.shape
    assert np.abs(recording.signals - X).max() < 1e-3
    assert [cue.label for cue in recording.cues] == (list(map(str, y)) if "y" in beside else [])
    return result


@pytest.mark.slow
def test_epochs_in_any_order_of_axes_are_never_silently_different(tmp_path):
    outcomes = Counter()
    for seed in SEEDS:
        try:
            outcomes[outcome_of_epochs(seed, tmp_path)] += 1
        except (AssertionError, InputError) as error:
            raise AssertionError(f"seed {seed}") from error
    print(dict(outcomes))
    assert outcomes["exact"] > 0.5 * len(SEEDS) and outcomes["refused"]
