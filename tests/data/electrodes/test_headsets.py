"""Which channels are taken as EEG, and which electrode sites they are given."""

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from mibench.core.errors import InputError
from mibench.data.electrodes.names import find_channels, site_of
from mibench.data.electrodes.positions import position
from mibench.data.recordings import Recordings
from mibench.preprocessing.eyes import eye_channels
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import assert_same_trials, notes_of, read_all, read_one
from tests.support import load

S = w.make_sample()
COUNT = len(S.times)
NOISE = np.random.default_rng(1).normal(0, 1, (12, COUNT))
COUNTER, UNIX = np.arange(COUNT) % 256, 1.7e9 + S.times
FORCE = 900 * (S.codes(1000) == 770) + 40 + 3 * NOISE[0]
NUMBERED = [f"Ch{number}" for number in range(1, 9)]
UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
SENSORS = {
    "a counter": np.arange(COUNT),
    "a counter that wraps": COUNTER,
    "a clock": S.times + 1e-4 * NOISE[1],
    "a quality score": np.repeat(np.random.default_rng(2).integers(0, 5, 22), 250),
    "a slower sensor": np.repeat(30 * NOISE[2, : COUNT // 10], 10),
    "an accelerometer": 0.98 + 0.03 * NOISE[3],
    "force": FORCE,
    "light": 3000 - 2500 * (S.codes(400) > 0) + 10 * NOISE[4],
    "codes": S.codes(3),
}


def with_extra(values, name="Ch9", names=NUMBERED):
    return S.but(signals=np.vstack([S.signals, values]), names=(*names, name))


@pytest.mark.parametrize("kind", SENSORS)
def test_a_numbered_channel_is_known_by_its_signal(tmp_path, kind):
    w.write_npz(tmp_path / "a.npz", with_extra(SENSORS[kind]))
    recording = read_one(tmp_path, w.BY_CODE)
    assert_same_trials(recording, S.but(names=NUMBERED))
    assert "not EEG for their signals" in notes_of(recording)
    assert read_one(tmp_path, w.BY_CODE, channel_names=S.names).ch_names == S.names
    assert "Ch9" in read_one(tmp_path, w.BY_CODE, channels=["Ch1", "Ch9"]).ch_names


ELECTRODES = {
    "drifting": 10 * NOISE[5] + 300 * S.times,
    "wandering": 10 * NOISE[5] + np.cumsum(20 * NOISE[6]),
    "blinking": 10 * NOISE[5] + 400 * np.exp(-(((S.times % 3 - 1) / 0.08) ** 2)),
    "popping once": 10 * NOISE[5] + 5000 * (S.times > 9),
    "coarse": (2 * NOISE[5]).round(),
    "unplugged half way": 10 * NOISE[5] * (S.times < 6),
    "between its rails": 187500.0 * np.sign(np.sin(S.times)),
    "flat": np.zeros(COUNT),
}


@pytest.mark.parametrize("kind", ELECTRODES)
def test_a_poor_electrode_is_still_eeg(tmp_path, kind):
    assert len(read_one(w.write_npz(tmp_path / "a.npz", with_extra(ELECTRODES[kind]))).ch_names) == 9


def test_noisy_channels_do_not_make_the_good_ones_look_too_small(tmp_path):
    signals = S.signals * np.repeat([1, 60], 4)[:, None]
    assert len(read_one(w.write_npz(tmp_path / "a.npz", S.but(signals=signals, names=NUMBERED))).ch_names) == 8
    weak = S.but(signals=S.signals * np.array([0.02, *[1] * 7])[:, None])
    assert read_one(w.write_text(tmp_path / "a.txt", w.openbci_text(weak))).ch_names == S.names


def test_a_users_own_table_without_a_header_is_not_taken_for_a_devices(tmp_path):
    for columns, count in (([*S.signals[:5], UNIX, S.codes()], 5), ([*S.signals, S.codes(), UNIX], 8)):
        path = unnamed(tmp_path, [np.arange(COUNT), *columns])
        assert_same_trials(read_one(path, w.BY_CODE), S.but(signals=S.signals[:count], names=NUMBERED[:count]))


def test_no_real_channel_is_taken_for_a_sensor(real_data, tmp_path):
    files = [*sorted(real_data.glob("eegmmi/*/*R04.edf")), *sorted(real_data.glob("peterson/*/eeg/*.edf"))]
    for path in files:
        raw = mne.io.read_raw_edf(path, verbose="error")
        np.savez(tmp_path / "a.npz", data=raw.get_data(), sfreq=raw.info["sfreq"])
        recording = read_one(tmp_path / "a.npz")
        assert (len(recording.ch_names), recording.doubts) == (len(raw.ch_names), ()), path


@pytest.mark.parametrize(
    ("name", "unit", "others", "is_eeg"),
    [
        ("Ch9", "N", NUMBERED, False),
        ("Ch9", "lux", NUMBERED, False),
        ("Ch9", "mV", NUMBERED, True),
        ("Ch9", "", NUMBERED, True),
        ("GripForce", "uV", S.names, False),
        ("Light", "uV", NUMBERED, False),
        ("chin", "uV", S.names, False),
        ("X1", "uV", S.names, False),
        ("Box", "uV", [f"EEG {number}" for number in range(8)], False),
        *(
            (name, "uV", S.names, True)
            for name in ("M1", "A2", "CB1", "Ch9", "C3-P3", "EEG 9", "REF", "E65", "C3'", "Sp1")
        ),
    ],
)
def test_units_and_names_beside_the_eeg(tmp_path, name, unit, others, is_eeg):
    extra = edfio.EdfSignal(NOISE[0] * (0.01 if unit == "mV" else 10), 250, label=name, physical_dimension=unit)
    w.write_edf(tmp_path / "a.edf", S.but(names=others), extra=[extra])
    assert len(read_one(tmp_path).ch_names) == 8 + is_eeg


def test_units_in_gdf_and_in_a_tables_titles(tmp_path):
    sample = with_extra(10 * NOISE[0])
    assert len(read_one(v.write_gdf2(tmp_path / "a.gdf", sample, units=[4275] * 8 + [3776])).ch_names) == 8
    text = w.table_text(sample.but(names=[*NUMBERED, "Ch9 (N)"]))
    assert len(read_one(w.write_text(tmp_path / "a.csv", text)).ch_names) == 8


def unnamed(folder, columns, separator="\t"):
    return w.write_text(folder / "a.csv", w.columns_text(dict(enumerate(columns)), separator, header=False))


def aux(count):
    """Return auxiliary signals that cannot be told from EEG by their values."""
    return list(10 * NOISE[:count].round(2))


@pytest.mark.parametrize(
    ("rate", "count", "n_aux", "names"),
    [
        (250, 8, 13, S.names),
        (1000, 8, 13, S.names),
        (125, 16, 13, (*S.names, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")),
        (200, 4, 8, NUMBERED[:4]),
        (256, 4, 1, ("TP9", "AF7", "AF8", "TP10")),
        (256, 8, 1, NUMBERED),
    ],
    ids=["cyton", "cyton wifi", "daisy", "ganglion", "muse", "crown"],
)
def test_brainflows_boards(tmp_path, rate, count, n_aux, names):
    sample = w.make_sample(n_trials=2, sfreq=rate, names=names)
    others = np.random.default_rng(0).normal(0, 10, (n_aux, len(sample.times))).round(2)
    columns = [np.arange(len(sample.times)) % 256, *sample.signals, *others, 1.7e9 + sample.times, sample.codes()]
    assert_same_trials(read_one(unnamed(tmp_path, columns), w.BY_CODE), sample)
    if rate != 256:  # Old versions of BrainFlow saved the older boards without a marker column.
        assert read_one(unnamed(tmp_path, columns[:-1], ","), None).ch_names == tuple(names)


def test_channels_that_are_asked_for_by_number_keep_their_numbers(tmp_path):
    path = unnamed(tmp_path, [COUNTER, *S.signals, *aux(12), COUNTER, UNIX, S.codes()])
    assert Recordings(root=str(path), channels=["Ch3", "Ch4"]).rate_and_channels()[1] == tuple(NUMBERED)
    assert read_one(path, channel_names=UNICORN).ch_names == UNICORN


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("form", ["xdf", "csv", "titled"])
def test_unicorn(tmp_path, form, order):
    rest = [*aux(6), *[np.full(COUNT, 80), np.arange(COUNT)][::order], np.ones(COUNT)]
    if form == "xdf":
        stream = ("UN-2020", "Data", 250, [""] * 17, 5000 + S.times, np.vstack([S.signals, rest]).T)
        w.write_xdf(tmp_path / "a.xdf", [w.xdf_streams(S)[0], stream])
    elif form == "csv":
        unnamed(tmp_path, [*S.signals, *rest, S.codes()], ",")
    else:
        titles = [f"EEG {n}" for n in range(1, 9)] + [f"{kind} {axis}" for kind in ("ACC", "GYR") for axis in "XYZ"]
        titles += [*["BAT", "CNT"][::order], "VALID", "TRIG"]
        w.write_text(tmp_path / "a.csv", w.columns_text(dict(zip(titles, [*S.signals, *rest, S.codes()], strict=True))))
    classes = {name: [name, code] for name, code in w.CODES.items()}
    assert_same_trials(read_one(tmp_path, classes, sfreq=250 if form == "titled" else None), S.but(names=UNICORN))


EMOTIV = w.make_sample(sfreq=128, names=("AF3", "T7", "Pz", "T8", "AF4"))
ROWS = len(EMOTIV.times)


def test_emotiv_pro(tmp_path):
    is_cue = EMOTIV.codes() > 0
    columns = {"Timestamp": 1.7e9 + EMOTIV.times, "EEG.Counter": np.arange(ROWS) % 128, "EEG.Interpolated": [0] * ROWS}
    columns |= {f"EEG.{name}": row for name, row in zip(EMOTIV.names, EMOTIV.signals, strict=True)}
    columns |= {"MarkerIndex": np.where(is_cue, 768 + np.cumsum(is_cue), 0), "MarkerType": is_cue * 769}
    columns |= {"MarkerValueInt": EMOTIV.codes(), "EEG.MarkerHardware": [0] * ROWS}
    others = ("EEG.RawCq", "CQ.AF3", "EQ.T7", "MOT.Q0", "POW.AF3.Alpha", "PM.Focus.Raw")
    columns |= {name: row[:ROWS] for name, row in zip(others, aux(6), strict=True)}
    first = "title:x, start timestamp:1700000000.0, headset type:INSIGHT, sampling rate:eeg_128;mot_64, version:2.1\n"
    w.write_text(tmp_path / "x.md.pm.bp.csv", first + w.columns_text(columns))
    w.write_text(tmp_path / "x_intervalMarker.csv", "latency,duration,type,marker_value,timestamp\n1,0,a,769,1.7e9\n")
    assert_same_trials(read_one(tmp_path, w.BY_CODE), EMOTIV)


@pytest.mark.parametrize("form", ["csv", "edf"])
def test_emotivs_older_files(tmp_path, form):
    titles = ["COUNTER", "INTERPOLATED", *EMOTIV.names, "RAW_CQ", "GYROX", "GYROY", "CQ_AF3", "SYNC", "MARKER"]
    columns = [np.arange(ROWS) % 129, np.zeros(ROWS), *EMOTIV.signals, *(row[:ROWS] for row in aux(5)), EMOTIV.codes()]
    if form == "csv":
        first = (
            f"title:19   , recorded:06.11.20 11.26.50, sampling:128, subject:19, labels:{' '.join(titles)}, chan:13\n"
        )
        w.write_text(tmp_path / "a.csv", first + w.columns_text(dict(enumerate(columns)), header=False))
    else:
        w.write_edf(tmp_path / "a.edf", EMOTIV.but(signals=np.array(columns), names=titles), annotate=False)
    assert_same_trials(read_one(tmp_path, w.BY_CODE), EMOTIV)


MUSE = w.make_sample(sfreq=256, names=("TP9", "AF7", "AF8", "TP10"))


def test_mind_monitors_markers_have_rows_of_their_own(tmp_path):
    lines, cues = ["TimeStamp,Alpha_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,HSI_TP9,Elements"], dict(MUSE.cues)
    for row, time in enumerate(MUSE.times):
        stamp = f"2024-01-01 12:00:{time:06.3f}"
        if row in cues:
            lines += [f"{stamp},,,,,,,,/muse/elements/blink", f"{stamp},,,,,,,,/Marker/{w.CODES[cues[row]] - 768}"]
        lines.append(",".join(map(str, [stamp, 0.4, *MUSE.signals[:, row], row % 7, 1])))
    recording = read_one(w.write_text(tmp_path / "a.csv", "\n".join(lines)), {"left_hand": 1, "right_hand": 2})
    assert_same_trials(recording, MUSE)
    assert recording.signals.shape == MUSE.signals.shape


@pytest.mark.parametrize("title", ["", ",", ",Marker0"])
def test_muselsls_marker_column_may_have_no_title(tmp_path, title):
    lines = [f"timestamps,TP9,AF7,AF8,TP10,Right AUX{title}"]
    for row, code in enumerate(MUSE.codes()):
        cells = [f"{1.6e9 + row / 256:.3f}", *MUSE.signals[:, row], row % 7, *[int(code)] * (row > 200)]
        lines.append(",".join(map(str, cells)))
    assert_same_trials(read_one(w.write_text(tmp_path / "a.csv", "\n".join(lines)), w.BY_CODE), MUSE)


def test_openbci_5_keeps_its_markers_under_other(tmp_path):
    text = w.openbci_text(S).replace("Marker Channel", "Other")
    assert_same_trials(read_one(w.write_text(tmp_path / "a.txt", text), w.BY_CODE), S)


def test_an_openbci_session_holds_each_recording_twice(tmp_path):
    folder = tmp_path / "OpenBCISession_2024-01-01_12-00-00"
    w.write_text(folder / "OpenBCI-RAW-2024-01-01_12-00-01.txt", w.openbci_text(S))
    unnamed(folder, [COUNTER, *S.signals, *aux(12), COUNTER, UNIX, S.codes()]).rename(folder / "BrainFlow-RAW_x_0.csv")
    assert_same_trials(read_one(tmp_path, w.BY_CODE), S)
    assert "second copy" in " ".join(Recordings(root=str(tmp_path)).inventory().notes)
    assert_same_trials(read_one(tmp_path, w.BY_CODE, pattern="*.csv"), S)


def test_openvibes_older_files(tmp_path):
    columns = (
        {"Time (s)": S.times}
        | dict(zip(S.names, S.signals, strict=True))
        | {"Sampling Rate": [250] + [""] * (COUNT - 1)}
    )
    w.write_text(tmp_path / "a.csv", w.columns_text(columns, ";"))
    events = {"Time (s)": [at / 250 for at, _ in S.cues], "Identifier": [769, 770] * 2, "Duration": [0] * 4}
    w.write_text(tmp_path / "a_stimulations.csv", w.columns_text(events, ";"))
    assert_same_trials(read_one(tmp_path, w.BY_CODE), S)


def banks(size):
    return [f"{'ABCDEFGH'[index // 32]}{index % 32 + 1}" for index in range(size)]


@pytest.mark.parametrize(("size", "over_c3"), [(16, "A7"), (32, "A8"), (64, "A13"), (128, "D19")])
def test_biosemis_caps(tmp_path, size, over_c3):
    """The electrodes over C3 are those of BioSemi's charts."""
    names = read_one(w.write_biosemi(tmp_path / "a.bdf", w.make_sample(n_trials=1, names=banks(size)))).ch_names
    assert [name.partition("@")[0] for name in names] == banks(size)
    (row,), _ = find_channels(["C3"], names)
    assert (banks(size)[row], site_of(names[row])) == (over_c3, ("C", 3))
    np.testing.assert_allclose(position(names[row]), position("C3"), atol=0.03)
    # A model from an older release lists the channels by these labels.
    assert find_channels(banks(size), names) == (list(range(size)), [])
    assert all(position(name)[1] > 0.5 for name in eye_channels(names)) and eye_channels(names)
    if size == 128:
        assert position(names[banks(size).index("C3")])[0] > 0.3  # The label C3 is on the right, and in front.


@pytest.mark.parametrize("names", [[f"C{n}" for n in range(1, 9)], [f"T{n}" for n in range(1, 17)], banks(96)[::4]])
def test_labels_that_only_number_electrodes_have_no_position(tmp_path, names):
    path = w.write_edf(tmp_path / "a.edf", w.make_sample(n_trials=1, names=names))
    found = read_one(path).ch_names
    assert len(found) == len(names) and not any(map(position, found))
    assert read_one(path, channel_names={names[-1]: "Cz"}).ch_names[-1] == "Cz"
    assert read_one(path, channel_names=[f"E{n}" for n in range(len(names))]).ch_names[0] == "E0"


@pytest.mark.parametrize("text", ["C1 C2 C3 C4 C5 C6 A1 A2", "F3 F4 C3 C4 P3 P4 E1 E2"])
def test_ten_ten_sites_with_no_midline_are_still_sites(tmp_path, text):
    names = tuple(text.split())
    assert read_one(w.write_edf(tmp_path / "a.edf", S.but(names=names))).ch_names == names


@pytest.mark.parametrize(("columns", "rate", "delay"), [(15, 512, 3), (30, 256, 3), (13, 512, 0), (9, 200, 0)])
def test_other_studies_at_bnci_horizon(tmp_path, columns, rate, delay):
    signals = np.random.default_rng(0).normal(0, 10, (20 * rate, columns))
    savemat(tmp_path / "a.mat", {"data": {"X": signals, "trial": [rate + 1, 10 * rate + 1], "y": [1, 2], "fs": rate}})
    recording = read_one(tmp_path, [1, 2])
    assert [cue.onset for cue in recording.cues] == [1 + delay, 10 + delay]
    assert [doubt.code for doubt in recording.doubts] == ["unplaced_cue"] * (not delay)
    placed = read_one(tmp_path, [1, 2], epoch_start=-2)
    assert ([cue.onset for cue in placed.cues], placed.doubts, "ignored" in notes_of(placed)) == ([3, 12], (), False)


def test_a_span_that_already_makes_up_for_the_cues_delay_keeps_its_trials(tmp_path):
    signals = np.random.default_rng(0).normal(0, 10, (20 * 512, 15))
    savemat(tmp_path / "a.mat", {"data": {"X": signals, "trial": [513, 5121], "y": [1, 2], "fs": 512}})
    given = ["dataset=recordings", "dataset.root=a.mat", "dataset.classes=[1,2]", "preprocessing.baseline=null"]
    for span in (["preprocessing.tmin=3", "preprocessing.tmax=6"], ["preprocessing.tmin=0", "preprocessing.tmax=3"]):
        np.testing.assert_allclose(load(*given, *span)[1].X[0], signals[4 * 512 : 7 * 512].T, atol=1e-4)


def test_bci2000s_other_states_count_only_when_named(tmp_path):
    path = v.write_bci2000(tmp_path / "a.dat", S, subject="anna%20k")
    assert [cue.label for cue in read_one(path, [1, 2], events="ResultCode").cues] == ["2", "1", "2", "1"]
    assert read_one(path).subject == "anna k"


def test_bci2000_agrees_with_mne_but_for_the_gains(real_data):
    path = real_data / "labs" / "bci2000" / "eeg1_1.dat"
    if not hasattr(mne.io, "read_raw_bci2k"):
        pytest.skip("this MNE has no reader to compare with")
    recording, raw = read_one(path, None), mne.io.read_raw_bci2k(path, preload=True, verbose="error")
    # The offset and gain are those in the file's header.
    np.testing.assert_allclose(recording.signals[0], (raw.get_data()[0] - 43) * 0.01617, atol=1e-3)
    events = mne.find_events(raw, verbose="error")
    assert [(round(event.onset * 160), int(event.name)) for event in recording.events] == list(
        map(tuple, events[:, ::2])
    )


@pytest.mark.parametrize("name", ["formats/gdf", "labs/cybathlon/20190701_F1"])
def test_real_gdf_events_agree_with_mne(real_data, name):
    (path,) = (real_data / name).glob("*.gdf")
    found = mne.io.read_raw_gdf(path, verbose="error").annotations
    ours = sorted((round(event.onset, 5), event.name) for event in read_one(path, None).events)
    assert ours == sorted(zip(found.onset.round(5), found.description, strict=True))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    import sys

    v.write_curry(tmp_path / "a.cdt", S)
    monkeypatch.setitem(sys.modules, "curryreader", None)
    with pytest.raises(InputError, match=r"\[formats\]"):
        read_all(tmp_path)
