"""Pauses and restarts are seams. They change neither the rate nor what counts as EEG. All signals are simulated."""

import mne
import numpy as np
import pandas as pd
import pytest

from mibench.core.errors import InputError
from mibench.data.in_memory import InMemory
from mibench.data.readers.tables.timestamps import fit_timing, in_seconds
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import assert_same_trials, cut_all, dropped, notes_of, read_all, read_one, remarks_on

S = w.make_sample(n_trials=8)
ORDER = [1, 2, 2, 2, 1, 1, 2, 1]


@pytest.mark.parametrize("rate", [125, 512])
@pytest.mark.parametrize("seconds", [1, 3, 20])
@pytest.mark.parametrize("pause", [0.4, 3, 8])
@pytest.mark.parametrize("burst", [1, 6])
def test_pauses_do_not_change_the_rate(rate, seconds, pause, burst):
    rng, numbers = np.random.default_rng(0), np.arange(seconds * rate)
    arrivals = np.minimum((numbers // burst + 1) * burst, len(numbers)) / rate
    times = np.concatenate([1.7e9 + n * (seconds + pause) + arrivals for n in range(12)])
    times += rng.uniform(0, 0.001, len(times))
    for stated in (None, rate):
        timing = fit_timing(in_seconds(1000 * times, stated))
        assert (timing.nominal_rate, timing.pauses) == (rate, [n * len(numbers) for n in range(1, 12)])


def appended_trials():
    """Return 3 s of 16 channels at 125 Hz for each trial, each row's time, and each row's class."""
    signals = np.random.default_rng(0).normal(0, 10, (16, 8 * 375)).round(2)
    rows = np.arange(8 * 375)
    return signals, 1.7e9 + (rows + rows // 375 * 500) / 125, np.repeat(ORDER, 375)


def brainflow_rows():
    """These are BrainFlow's 32 rows of a Cyton and Daisy, and one more with the class."""
    signals, times, labels = appended_trials()
    rows = np.zeros((33, len(times)))
    rows[0], rows[1:17], rows[20], rows[30], rows[32] = np.arange(len(times)) * 2 % 256, signals, 192, times, labels
    return rows


def titled_table(**columns):
    signals, _, labels = appended_trials()
    pd.DataFrame(signals.T).add_prefix("Ch").assign(**columns, label=labels).to_csv("a.csv", index=False)


APPENDED = {
    "BrainFlow": lambda: np.savetxt("a.csv", brainflow_rows().T, "%.4f", ","),
    "BrainFlow by pandas": lambda: pd.DataFrame(brainflow_rows().T).to_csv("a.csv", index=False),
    "BrainFlow with an index and a label": lambda: (
        pd.DataFrame(brainflow_rows().T).rename(columns={32: "label"}).to_csv("a.csv")
    ),
    "sample numbers": lambda: titled_table(sample=np.arange(8 * 375) % 375, fs=125),
    "BrainFlow by NumPy": lambda: np.save("a.npy", brainflow_rows()),
    "timestamps": lambda: titled_table(timestamp=appended_trials()[1]),
    "a counter": lambda: titled_table(Counter=((appended_trials()[1] - 1.7e9) * 125).round(), fs=125),
    "arrays": lambda: np.savez("a.npz", **dict(zip(("eeg", "timestamps", "y"), appended_trials(), strict=True))),
}


@pytest.mark.parametrize("name", APPENDED)
def test_trials_that_were_appended_to_a_file_keep_their_rate_and_do_not_merge(name):
    APPENDED[name]()
    ((recording, part),) = cut_all(".", [1, 2])
    assert (recording.sfreq, recording.doubts, part.dropped) == (125, (), [])
    assert [int(event.label) for event in part.events] == ORDER
    length = 373 if name in ("a counter", "sample numbers") else 375  # These give seams, each of which takes a sample.
    np.testing.assert_allclose(part.signals, np.array(np.hsplit(appended_trials()[0], 8))[..., :length], atol=1e-3)


def test_axes_that_a_headsets_layout_makes_needless_get_a_note():
    np.save("a.npy", brainflow_rows())
    assert "dataset.axes is not used" in notes_of(read_one("a.npy", [1, 2], axes=["channels", "samples"]))


def test_zero_is_a_class_if_only_the_trials_were_saved():
    rows = brainflow_rows()
    rows[32] = 2 - rows[32]
    np.savetxt("a.csv", rows.T, "%.4f", ",")
    assert [int(cue.label) for cue in read_one("a.csv", [0, 1]).cues] == [2 - code for code in ORDER]


def test_labels_that_nothing_divides_get_a_note_and_a_counter_that_wraps_divides_nothing():
    titled_table(sample=np.arange(8 * 375) % 256, fs=125)
    assert len(read_one("a.csv", [1, 2]).cues) == 5
    assert "Some labels last several times 3 s" in " ".join(remarks_on("a.csv", [1, 2]).notes)
    titled_table(sample=np.arange(8 * 375) % 256, fs=125, marker=np.nan)
    assert read_one("a.csv", [1, 2]).bad_spans == ()


def test_trials_that_were_joined_end_to_end_are_not_lost_to_their_seams(tmp_path):
    trials = [
        w.to_raw(S.but(signals=trial, cues=[(0, label)])) for trial, label in zip(S.trials, S.labels, strict=True)
    ]
    mne.concatenate_raws(trials, verbose="error").save(tmp_path / "a_raw.fif", verbose="error")
    ((_, part),) = cut_all(tmp_path)
    np.testing.assert_allclose(part.signals, S.trials[..., :997], atol=1e-3)


def test_arrays_with_pauses_can_be_given_from_python():
    arrays = dict(zip(("eeg", "timestamps", "y"), appended_trials(), strict=True))
    dataset = InMemory(data=arrays, classes=[1, 2])
    assert len(dataset.inventory().in_memory_hashes) == 1
    assert [int(cue.label) for one in dataset.recordings() for cue in one.cues] == ORDER


def test_samples_and_times_of_events_count_across_the_pauses(tmp_path):
    signals, times, _ = appended_trials()
    np.savez("a.npz", eeg=signals, time=times - times[0], y=ORDER, onsets=times[::375] - times[0])
    assert [cue.onset for cue in read_one("a.npz", [1, 2]).cues] == pytest.approx(7 * np.arange(8))
    w.write_text(tmp_path / "a_events.csv", w.columns_text({"sample": 375 * np.arange(8), "label": ORDER}))
    assert [cue.onset for cue in read_one("a.npz", [1, 2]).cues] == pytest.approx(7 * np.arange(8))


def in_parts(stream, *parts):
    return [(*stream[:4], np.array(stream[4])[part], np.array(stream[5])[part]) for part in parts]


@pytest.mark.parametrize("lost", [0, 1, 300])
def test_restarted_streams_are_one_stream_with_a_seam(tmp_path, lost):
    cues, amplifier, _ = w.xdf_streams(S)
    amplifier, at = (*amplifier[:4], 5000 + S.times, amplifier[5]), S.cues[3][0] + 400
    later, earlier = in_parts(amplifier, slice(at + lost, None), slice(at))
    w.write_xdf(tmp_path / "a.xdf", [later, *in_parts(cues, slice(5), slice(5, None)), earlier])
    ((recording, part),) = cut_all(tmp_path)
    assert [number for number, _ in part.dropped] == [4]
    np.testing.assert_allclose(part.signals, np.delete(S.trials, 3, axis=0), atol=1e-3)
    assert "restarted" in notes_of(recording)
    assert len(read_one(tmp_path, events="Cues").cues) == 8
    assert read_one(tmp_path, signals="Amp #4").signals.shape[1] == at


def test_two_streams_of_one_name_that_run_together_are_not_joined(tmp_path):
    cues, amplifier, _ = w.xdf_streams(S)
    with pytest.raises(InputError, match="one of: Amp, Amp #3"):
        read_all(w.write_xdf(tmp_path / "a.xdf", [cues, amplifier, amplifier]))


def in_unix_time(stream):
    return (*stream[:4], np.array(stream[4]) + 1.7e9, stream[5])


def test_streams_in_unix_time_are_not_moved_by_the_drift_of_lsls_clock(tmp_path):
    times = 5000.0 + np.arange(0, 45, 5)
    offsets = {name: np.c_[times, drift * (times - 5000)] for name, drift in (("Amp", 2e-8), ("Cues", -1e-8))}
    streams = list(map(in_unix_time, w.xdf_streams(S)[:2]))
    assert_same_trials(read_one(w.write_xdf(tmp_path / "a.xdf", streams, offsets=offsets)), S)


def test_cues_on_another_clock_are_refused_with_that_cause_unless_they_are_not_needed(tmp_path):
    cues, amplifier, _ = w.xdf_streams(S)
    w.write_xdf(tmp_path / "a.xdf", [cues, in_unix_time(amplifier)])
    for classes in (None, w.CLASSES):
        with pytest.raises(InputError, match=r"lie 1\.7e\+09 s from its EEG.* different clocks"):
            cut_all(tmp_path, classes)
    w.write_events(tmp_path / "a_events.tsv", S)
    assert dropped(tmp_path) == {}
    keys = ("Keys", "Markers", 0, None, [1.7e9], ["space"])
    assert dropped(w.write_xdf(tmp_path / "b.xdf", [cues, amplifier, keys])) == {}


def test_cues_that_may_be_shifted_or_are_partly_on_another_clock_are_reported(tmp_path):
    cues, amplifier, _ = w.xdf_streams(S)
    first, second = in_parts(cues, slice(5), slice(5, None))
    path = w.write_xdf(tmp_path / "a.xdf", [first, in_unix_time(second), amplifier])
    assert "on another clock than its EEG give no trials (3)" in notes_of(read_one(path))
    hosts, offsets = {"Cues": "stimuli", "Amp": "recorder"}, dict.fromkeys(("Cues", "Amp"), ((5000, 0), (5040, 0)))
    for recorded, codes in ((None, ["guessed_events"]), (offsets, [])):
        recording = read_one(w.write_xdf(path, [cues, amplifier], offsets=recorded, hosts=hosts))
        assert [doubt.code for doubt in recording.doubts] == codes


def with_offsets(pauses, fill):
    """Return numbered channels with the offsets of a DC amplifier, which change at each pause, and a force sensor."""
    rng = np.random.default_rng(0)
    signals = S.signals + rng.uniform(5e3, 5e4, (8, 1))
    for number, at in enumerate(pauses):
        signals[:, at:] += 3000 * (-1) ** number
    force = 700.0 * (S.codes(500) > 769) + rng.normal(0, 2, len(S.times))
    signals = np.vstack([signals, force])
    for at in pauses if fill else ():
        signals[:, at : at + 200] = 0
    return S.but(signals=signals, names=tuple(f"Ch{n}" for n in range(1, 10)))


@pytest.mark.parametrize("fill", [False, True])
def test_pauses_do_not_turn_eeg_into_switches_and_do_not_hide_a_sensor(tmp_path, fill):
    pauses = [S.cues[number][0] - 230 for number in (1, 3, 4, 6)]
    raw = w.to_raw(with_offsets(pauses, fill))
    if not fill:
        raw.annotations.append(np.array(pauses) / 250, 0, "boundary")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    ((recording, part),) = cut_all(tmp_path)
    assert (recording.ch_names, part.dropped) == (tuple(f"Ch{n}" for n in range(1, 9)), [])


@pytest.mark.parametrize("pause_at", [1100, 1101])
def test_a_pause_in_an_mff_file_is_exactly_its_missing_samples(tmp_path, pause_at):
    sample = w.make_sample(names=[f"E{n}" for n in range(1, 34)])
    recording = read_one(v.write_mff(tmp_path / "a.mff", sample.but(signals=sample.signals + 2e4), pause_at=pause_at))
    assert len(recording.ch_names) == 33
    assert np.flatnonzero(np.isnan(recording.signals[0])).tolist() == list(range(pause_at, pause_at + 250))


def test_a_pause_in_a_neuroscan_file_is_a_seam(tmp_path):
    path = v.write_neuroscan(tmp_path / "a.cnt", S, pauses=[S.cues[2][0] + 500, len(S.times) - 1])
    assert dropped(path, w.BY_CODE) == {3: "spans a seam between recordings"}
