"""A guess must be the only plausible reading, and a file is not refused over a part that is not needed."""

import shlex
from itertools import permutations

import edfio
import mne
import numpy as np
import pandas as pd
import pytest

from mibench.cli.main import main
from mibench.core.errors import InputError
from mibench.data.readers.arrays.axes import AXES, why_not_eeg
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import assert_same_trials, notes_of, read_all, read_one

S = w.make_sample()


def epochs(*shape):
    n_trials, n_channels, n_samples = shape
    signals = w.make_sample(n_trials=n_trials * n_samples // 1250 + 1, names=range(n_channels)).signals
    return signals[:, : n_trials * n_samples].reshape(n_channels, n_trials, n_samples).swapaxes(0, 1)


@pytest.mark.parametrize(
    ("shape", "beside", "cause"),
    [
        ((128, 3, 768), {"marker": [1, 1, 2]}, "only 3 trials of 128 channels"),
        ((20, 4, 640), {"label": [1, 2, 3, 4]}, "nothing says which axis"),
        ((20, 3, 640), {"marker": [[1, 1, 1], [768, 20, 2], [768, 20, 2]]}, "nothing says which axis"),
    ],
)
def test_a_vector_that_fits_the_channels_does_not_make_them_trials(shape, beside, cause):
    np.savez("a.npz", data=epochs(*shape), fs=250, **beside)
    with pytest.raises(InputError, match=rf"{cause}.*dataset\.axes=\[trials,channels,samples\]"):
        read_all("a.npz", None)


def test_the_axis_of_time_is_the_one_along_which_the_signal_correlates():
    X = epochs(300, 4, 100)
    np.savez("a.npz", X=X, ch_names=["C3", "Cz", "C4", "Pz"], fs=100)
    np.testing.assert_allclose(read_one("a.npz", None).signals, X, atol=1e-3)
    assert "do not correlate" in notes_of(read_one("a.npz", None, axes=["samples", "channels", "trials"]))


def test_more_channels_than_samples_is_refused_if_guessed_and_noted_if_stated(tmp_path):
    for name in ("left_1.csv", "right_1.csv"):
        np.savetxt(name, S.signals[:, :250], delimiter=",")
    with pytest.raises(InputError, match=r"more channels \(250\) than samples \(8\).* transpose it"):
        read_all(".", None, sfreq=250)
    np.savez("a.npz", X=np.tile(S.trials[..., :6], (5, 1, 1)), y=S.labels * 5, ch_names=S.names, fs=250)
    assert "as it is laid out, though it has more channels (8) than samples (6)" in notes_of(read_one("a.npz"))


def test_real_eeg_passes_and_is_exact_or_refused_in_every_order_of_axes(real_data):
    raw = mne.io.read_raw_edf(real_data / "eegmmi/S001/S001R04.edf", preload=True, verbose="error")
    outcomes = []
    for band in ((None, None), (8, 30), (30, 45)):
        signals = raw.copy().filter(*band, verbose="error").get_data() * 1e6
        for n_trials, n_channels, n_samples in ((30, 64, 160), (120, 64, 32), (200, 3, 80), (6, 16, 640)):
            X = signals[:n_channels, : n_trials * n_samples].reshape(n_channels, n_trials, -1).swapaxes(0, 1)
            assert n_samples < n_channels or why_not_eeg(X) == ""
            for order in permutations(range(3)):
                np.savez("a.npz", X=X.transpose(order), y=np.arange(n_trials) % 2, fs=160)
                try:
                    outcomes.append(read_one("a.npz", None).signals.shape == X.shape)
                except InputError as error:
                    assert "dataset.axes" in str(error)
                    assert read_one("a.npz", None, axes=[AXES[axis] for axis in order]).signals.shape == X.shape
                else:
                    assert outcomes[-1], (band, X.shape, order)
    assert len(outcomes) >= 54


def test_a_measured_rate_that_no_amplifier_has(tmp_path):
    times = np.arange(len(S.times)) / 52
    path = w.write_text(
        tmp_path / "a.csv", w.table_text(S, times=times + np.random.default_rng(0).uniform(0, 0.05, len(times)))
    )
    with pytest.raises(InputError, match=r"give 5[12]\S* Hz.* Set dataset\.sfreq"):
        read_all(path)
    assert_same_trials(read_one(path, sfreq=250), S)
    even = read_one(w.write_text(path, w.table_text(S, times=times)))
    assert (even.sfreq, [doubt.code for doubt in even.doubts]) == (52, ["doubtful_rate"])


@pytest.mark.parametrize(("beside", "cause"), [({"rate": 0.004}, "too low"), ({"freq": [8, 12]}, "not their sampling")])
def test_a_variable_that_is_not_the_rate(beside, cause):
    np.savez("a.npz", X=S.trials, y=S.labels, **beside)
    with pytest.raises(InputError, match=rf"{cause}.* dataset\.sfreq"):
        read_all("a.npz")


def test_most_channels_thrown_out_stops_with_the_key_that_settles_it():
    held = np.repeat(S.signals[:5, ::10], 10, axis=1)
    np.savez("a.npz", data=np.vstack([S.signals[:3], held]), markers=S.codes(), fs=250)
    with pytest.raises(InputError, match="5 of the 8 channels") as refusal:
        read_all("a.npz", w.BY_CODE)
    assert "dataset.channels=[Ch1,Ch2,Ch3]." in shlex.split(str(refusal.value))
    assert read_one("a.npz", w.BY_CODE, channels=["Ch1", "Ch2", "Ch3"]).ch_names == ("Ch1", "Ch2", "Ch3")


@pytest.mark.parametrize("suffix", ["csv", "npz"])
def test_a_device_with_one_rate_is_not_asked_for_it(tmp_path, suffix):
    columns = {f"EEG {n}": row for n, row in enumerate(S.signals, 1)} | {"Validation Indicator": np.ones(len(S.times))}
    if suffix == "csv":
        pd.DataFrame(columns).to_csv("a.csv", index=False)
    else:
        np.savez("a.npz", data=list(columns.values()), channels=list(columns))
    w.write_events(tmp_path / "a_events.tsv", S)
    assert_same_trials(read_one(tmp_path), S.but(names=("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")))


@pytest.mark.parametrize("column", ["Time:250Hz", "time", "EOG", "Battery"])
def test_text_in_a_column_that_is_not_needed_gives_a_note(tmp_path, column):
    table = pd.DataFrame(S.signals.T, columns=S.names).assign(marker=S.codes(), time=S.times)
    values = table.pop("time") if column.lower().startswith("time") else table.C3
    table[column] = values.round(3).astype(str).mask(table.index % 40 == 7, "06. Sep")
    table.to_csv("a.csv", sep=";", index=False)
    recording = read_one(tmp_path, w.BY_CODE)
    assert_same_trials(recording, S)
    assert column == "Battery" or "such as '06. Sep' in line 9" in notes_of(recording)


@pytest.mark.parametrize("comment", ["two\nlines", 'a "quoted"\r\n\r\n# word, and\n1,2,3', '24" screen'])
@pytest.mark.parametrize("where", ["signals", "events"])
def test_a_quoted_cell_with_a_line_break_is_valid(tmp_path, comment, where):
    signals = pd.DataFrame(S.signals.T, columns=S.names).assign(time=S.times)
    events = pd.DataFrame({"onset": [at / 250 for at, _ in S.cues], "label": S.labels})
    for name, table in (("a.csv", signals), ("a_events.csv", events)):
        is_chosen = (table is signals) == (where == "signals")
        text = table.assign(**{"comment": np.where(table.index % 2000 == 1, comment, "")} if is_chosen else {})
        w.write_text(tmp_path / name, text.to_csv(index=False).replace('"24"" screen"', '24" screen'))
    assert_same_trials(read_one(tmp_path), S)


def test_a_quotation_mark_that_is_never_closed_names_its_line_and_swallows_no_rows(tmp_path):
    w.write_npz(tmp_path / "a.npz", S)
    w.write_text(tmp_path / "a_events.csv", 'onset,label,note\n1,left_hand,"a\nb"\n6,"right_hand\n11,"left_hand\n')
    with pytest.raises(InputError, match="line 4: a quotation mark is not closed"):
        read_all(tmp_path)


def test_a_table_of_events_may_have_a_row_of_units_and_is_not_read_a_thousand_times_too_small(tmp_path):
    w.write_npz(tmp_path / "a.npz", S)
    rows = [f"{4 * at}\t{label}\n" for at, label in S.cues]
    w.write_text(tmp_path / "a_events.tsv", "".join(["onset\tlabel\n", "ms\t\n", *rows]))
    assert_same_trials(read_one(tmp_path), S)
    rows = [f"{4 * at:,}\t{label}\n" for at, label in S.cues]
    w.write_text(tmp_path / "a_events.tsv", "".join(["onset_ms\tlabel\n", *rows]))
    with pytest.raises(InputError, match="separators of thousands"):
        read_all(tmp_path)


@pytest.mark.parametrize("rate", [1000, 400])
def test_a_faster_channel_does_not_change_the_rate_of_an_edf_file(tmp_path, rate):
    count = round(len(S.times) * rate / 250)
    codes = np.zeros(count)
    codes[[round(at * rate / 250) for at, _ in S.cues]] = [w.CODES[label] for label in S.labels]
    faster = [
        edfio.EdfSignal(np.random.default_rng(0).normal(0, 50, count), rate, label="EMG", physical_dimension="uV"),
        edfio.EdfSignal(codes, rate, label="Trigger", physical_range=(-32768, 32767)),
    ]
    recording = read_one(w.write_edf(tmp_path / "a.edf", S, extra=faster, annotate=False), w.BY_CODE)
    assert_same_trials(recording, S)
    assert f"read at the 250 Hz of its EEG, though other channels have {rate} Hz" in notes_of(recording)


def test_a_faster_channel_does_not_change_the_rate_of_a_gdf_file(tmp_path):
    path = v.write_gdf2(tmp_path / "a.gdf", S.but(names=(*S.names[:7], "EMG")), last_faster=4)
    assert_same_trials(read_one(path, w.BY_CODE), S.but(signals=S.signals[:7], names=S.names[:7]))


@pytest.mark.parametrize("size", [32, 64])
def test_biosemis_lsl_stream_has_its_cap_its_codes_and_no_auxiliary_electrodes(tmp_path, size):
    cap = [f"{'AB'[n // 32]}{n % 32 + 1}" for n in range(size)]
    sample = w.make_sample(names=[*cap, *(f"EX{n}" for n in range(1, 9)), "AUX1"])
    status = sample.codes(5) + 0xF000 + 2**20 - 2**23
    stream = ("BioSemi", "EEG", 250, ["Trig1", *sample.names], 5000 + S.times, np.vstack([status, sample.signals]).T)
    types = {"Trig1": "Trigger", "AUX1": "AUX"} | dict.fromkeys(cap, "EEG") | {f"EX{n}": "EXG" for n in range(1, 9)}
    for declared in (types, None):
        recording = read_one(w.write_xdf(tmp_path / "a.xdf", [stream], types=declared), w.BY_CODE)
        assert_same_trials(
            recording, sample.but(signals=sample.signals[:size], names=[f"{n}@biosemi{size}" for n in cap])
        )


def test_exg_is_eeg_only_if_no_channel_has_the_type_eeg(tmp_path):
    names = [f"Ch{n}" for n in range(1, 9)]
    streams = w.xdf_streams(S.but(names=names))
    for n_eeg, expected in ((0, 8), (6, 6)):
        types = dict.fromkeys(names, "ExG") | dict.fromkeys(names[:n_eeg], "EEG")
        assert len(read_one(w.write_xdf(tmp_path / "a.xdf", streams, types=types)).ch_names) == expected


def test_labels_that_are_padded_with_zero_bytes(tmp_path):
    path = w.write_edf(tmp_path / "a.edf", S)
    path.write_bytes(path.read_bytes().replace(b"C3".ljust(16), b"C3".ljust(16, b"\0")))
    assert_same_trials(read_one(path), S)


def test_neuroscans_heo_and_veo_are_eog(tmp_path):
    recording = read_one(w.write_edf(tmp_path / "a.edf", S.but(names=(*"123456", "HEO", "VEO"))))
    assert (recording.ch_names, list(recording.spare_eog)) == (tuple("123456"), ["HEO", "VEO"])


@pytest.mark.parametrize("overrides", [[], ["dataset.classes=[a,b]"], ["dataset.events=x"]])
@pytest.mark.parametrize("command", ["inspect", "run"])
def test_names_from_a_file_reach_the_terminal_without_their_control_characters(capfd, command, overrides):
    text = "x\x1b]0;title\x07\x9b2J\u202e\rnew"
    np.savez(
        "a.npz", data=S.signals, ch_names=[*S.names[:7], text], fs=250, onsets=[1, 6], **{f"{text}.y": [text, "b"]}
    )
    main([command, "dataset=recordings", "dataset.root=a.npz", "model=csp_lda", "mlflow.enabled=false", *overrides])
    printed = "".join(capfd.readouterr())
    assert "title" in printed
    assert not set(printed) & set("\x1b\x07\x9b\u202e\r")
