import io
import struct
import subprocess
import sys
import zipfile
from collections import Counter

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from mibench.core.errors import InputError
from mibench.data.readers import edf
from mibench.data.readers.arrays.variables import session_of_split
from mibench.data.readers.edf import read_edf
from mibench.data.recordings import Recordings
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import assert_same_trials, notes_of, read_all, read_one

S = w.make_sample()
NUMBERS = [w.CODES[label] for label in S.labels]
CODED = {"classes": w.BY_CODE}


def fif(path, **how):
    w.to_raw(S, **how).save(path, verbose="error")


def cropped_fif(path):
    padded = S.but(signals=np.pad(S.signals, ((0, 0), (500, 0))), cues=[(at + 500, label) for at, label in S.cues])
    w.to_raw(padded).crop(2).save(path, verbose="error")


def epochs():
    events = np.array([[at, 0, w.CODES[label]] for at, label in S.cues])
    return mne.EpochsArray(S.trials * 1e-6, w.to_raw(S).info, events, event_id=w.CODES, verbose="error")


def bids(path):
    import mne_bids

    where = mne_bids.BIDSPath("01", task="mi", root=path, datatype="eeg")
    mne_bids.write_raw_bids(w.to_raw(S), where, event_id=w.CODES, allow_preload=True, format="EDF", verbose="error")
    w.write_edf(path / "derivatives" / "sub-01_eeg.edf", S)


def brainvision_codes(path):
    import pybv

    events = np.array([[at, w.CODES[label]] for at, label in S.cues])
    pybv.write_brainvision(
        data=S.signals * 1e-6,
        sfreq=250,
        ch_names=list(S.names),
        fname_base=path.stem,
        folder_out=path.parent,
        events=events,
    )


def with_sidecar(path, text):
    w.write_text(path, text)
    w.write_events(path.with_name("a_events.tsv"), S)


def npy(path):
    np.save(path, S.trials)
    np.save(path.with_name("y.npy"), np.eye(2)[[0, 1, 0, 1]])


def matlab_73(path):
    import h5py

    with h5py.File(path, "w", userblock_size=512) as store:
        for name, value in {"X": S.trials.T, "y": [NUMBERS], "fs": [[250.0]]}.items():
            store.create_dataset(name, data=np.array(value, float)).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def trigger(rate):
    values = S.codes(10)[:: 250 // rate]
    return [
        edfio.EdfSignal(values, rate, label="Trigger", physical_range=(-9000, 9000) if rate == 250 else (-32768, 32767))
    ]


NAMED = {"channel_names": list(S.names)}
WAYS = {
    "a.edf": (lambda path: w.write_edf(path, S), {}),
    "UPPER.EDF": (lambda path: w.write_edf(path, S), {}),
    "millivolts.edf": (lambda path: w.write_edf(path, S.but(signals=S.signals / 1e3), unit="mV"), {}),
    "no_unit.edf": (lambda path: w.write_edf(path, S, unit=""), {}),
    "trigger.edf": (lambda path: w.write_edf(path, S, annotate=False, extra=trigger(250)), CODED),
    "a.bdf": (lambda path: w.write_biosemi(path, S), CODED),
    "bdf_inside.edf": (lambda path: w.write_biosemi(path, S), CODED),
    "a.gdf": (lambda path: w.write_gdf(path, S.signals, 250, S.names, [(a, w.CODES[c]) for a, c in S.cues]), CODED),
    "a.vhdr": (lambda path: w.export(path, S), {}),
    "codes.vhdr": (brainvision_codes, CODED),
    "a.set": (lambda path: w.export(path, S), {}),
    "epochs.set": (lambda path: epochs().export(path, verbose="error"), {}),
    "a_raw.fif": (fif, {}),
    "a_raw.fif.gz": (fif, {}),
    "cropped_raw.fif": (cropped_fif, {}),
    "stim_raw.fif": (lambda path: fif(path, annotate=False, trigger="STI 014"), CODED),
    "both_raw.fif": (lambda path: fif(path, trigger="STI"), {"classes": {c: [c, n] for c, n in w.CODES.items()}}),
    "a-epo.fif": (lambda path: epochs().save(path, verbose="error"), {}),
    "codes-epo.fif": (lambda path: epochs().save(path, verbose="error"), CODED),
    "a.xdf": (lambda path: w.write_xdf(path, w.xdf_streams(S)), {}),
    "bids": (bids, {}),
    "a.csv": (lambda path: w.write_text(path, w.table_text(S)), {}),
    "a.tsv": (lambda path: with_sidecar(path, w.table_text(S, markers=False).replace(",", "\t")), CODED),
    "frame.csv": (lambda path: epochs().to_data_frame(verbose="error").to_csv(path), {}),
    "openbci.txt": (lambda path: w.write_text(path, w.openbci_text(S)), CODED),
    "a.txt": (lambda path: with_sidecar(path, w.openbci_text(S, is_old=True)), {}),
    "a.npz": (lambda path: np.savez(path, X=S.trials, y=S.labels, sfreq=250, ch_names=S.names), {"classes": None}),
    "long.npz": (lambda path: np.savez(path, eeg=S.signals.T * 1e-6, markers=S.codes(), fs=250), CODED | NAMED),
    "X.npy": (npy, {"classes": {"left_hand": 0, "right_hand": 1}, "sfreq": 250} | NAMED),
    "a.mat": (lambda path: savemat(path, {"data": S.trials.T, "label": NUMBERS}), CODED | NAMED | {"sfreq": 250}),
    "struct.mat": (
        lambda path: savemat(
            path, {"EEG": {"data": S.trials, "srate": 250, "labels": np.array(S.labels, object), "clab": S.names}}
        ),
        {},
    ),
    "gdf2.gdf": (lambda path: v.write_gdf2(path, S), CODED),
    "third_header.gdf": (lambda path: v.write_gdf2(path, S, descriptions=w.CLASSES), {}),
    "v221.gdf": (lambda path: v.write_gdf2(path, S, version=2.21, event_rate=1000, mode=7), CODED),
    "mixed_types.gdf": (lambda path: v.write_gdf2(path, S, types=(16, 17, 5)), CODED),
    "a.dat": (lambda path: v.write_bci2000(path, S), {"classes": {"left_hand": 1, "right_hand": 2}}),
    "captions.dat": (lambda path: v.write_bci2000(path, S, sample_type="float32", captions=w.CLASSES), {}),
    "cursor.dat": (
        lambda path: v.write_bci2000(path, S, cue="TargetCode"),
        {"classes": {"left_hand": 1, "right_hand": 2}},
    ),
    "s1.mat": (lambda path: v.write_biosig(path, S, header=path.with_name("h1.mat")), CODED),
    "k3b.mat": (lambda path: v.write_biosig(path, S), CODED),
    "berlin.mat": (lambda path: v.write_berlin(path, S), {"classes": {"left_hand": -1, "right_hand": 1}}),
    "a.cnt": (lambda path: v.write_neuroscan(path, S), CODED),
    "wide.cnt": (lambda path: v.write_neuroscan(path, S, width=4, states_length=False), CODED),
    "ant.cnt": (lambda path: (v.write_ant(path, S), w.write_events(path.with_name("ant_events.tsv"), S)), {}),
    "a.raw": (lambda path: v.write_egi(path, S), {"classes": {"left_hand": "left", "right_hand": "righ"}} | NAMED),
    "a.cdt": (lambda path: v.write_curry(path, S), CODED),
    "odd_names.mat": (
        lambda path: savemat(path, {"Data": S.trials.T, "cue_type": NUMBERS, "Age": 25, "Fs": 250}),
        CODED | NAMED,
    ),
    "fieldtrip.mat": (
        lambda path: savemat(
            path,
            {"data": {"trial": S.trials, "label": np.array(S.names, object), "fsample": 250, "trialinfo": NUMBERS}},
        ),
        CODED,
    ),
    "simulink.mat": (lambda path: savemat(path, {"y": S.signals.T, "trigger": S.codes(), "fs": 250}), CODED | NAMED),
    "onsets.mat": (
        lambda path: savemat(
            path, {"data": S.signals, "onsets": [at + 1 for at, _ in S.cues], "labels": NUMBERS, "fs": 250}
        ),
        CODED | NAMED,
    ),
    "eeglab.mat": (
        lambda path: savemat(
            path,
            {
                "EEG": {
                    "data": S.signals,
                    "srate": 250,
                    "event": np.array([(c, at + 1.0) for at, c in S.cues], [("type", object), ("latency", object)]),
                }
            },
        ),
        NAMED,
    ),
    "v73.mat": (matlab_73, CODED | NAMED),
}


@pytest.mark.parametrize("name", WAYS)
def test_every_format_gives_the_same_trials(tmp_path, name, capfd):
    write, keys = WAYS[name]
    (tmp_path / "in").mkdir()
    write(tmp_path / "in" / name)
    capfd.readouterr()
    assert_same_trials(read_one(tmp_path / "in", **keys), S, atol=0.051 if name == "berlin.mat" else 0.01)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["a.set", "a-epo.fif", "X.npy", "a.mat", "a.cnt", "ant.cnt"])
def test_a_truncated_file_that_cannot_be_read_in_part_is_refused(tmp_path, name):
    write, keys = WAYS[name]
    path = tmp_path / name
    write(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="truncated"):
        read_all(path, **keys)


@pytest.mark.parametrize(
    "suffix", ["edf", "gdf", "vhdr", "set", "fif", "xdf", "npz", "npy", "mat", "csv", "cnt", "cdt", "dat"]
)
@pytest.mark.parametrize("data", [b"", np.random.default_rng(0).bytes(3000)], ids=["empty", "noise"])
def test_the_error_for_a_junk_file_names_the_file(tmp_path, suffix, data):
    (tmp_path / f"junk.{suffix}").write_bytes(data)
    with pytest.raises(InputError, match=f"junk.{suffix}"):
        read_all(tmp_path / f"junk.{suffix}")


@pytest.mark.parametrize(
    ("name", "at", "claim"),
    [("a.edf", 236, b"99999999"), ("a.edf", 252, b"9999"), ("a.gdf", 236, struct.pack("<q", 2**50))],
)
def test_a_header_that_claims_too_much_is_refused(tmp_path, name, at, claim):
    WAYS[name][0](tmp_path / name)
    with (tmp_path / name).open("r+b") as file:
        file.seek(at)
        file.write(claim)
    with pytest.raises(InputError, match="claims"):
        read_all(tmp_path / name)


def test_an_archive_that_claims_too_much_is_refused(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 64, 10**4)})
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("X.npy", header.getvalue())
    with pytest.raises(InputError, match="claims"):
        read_all(tmp_path / "a.npz")


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(3 * 2**30)
    with pytest.raises(InputError, match="the limit is 2 GiB"):
        read_all(tmp_path / "a.csv")


def test_a_pickle_is_never_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    np.savez(tmp_path / "a.npz", X=S.trials, y=np.array([Trap()] * 4), sfreq=250)
    with pytest.raises(InputError, match="Python objects"):
        read_all(tmp_path / "a.npz")
    assert not (tmp_path / "ran").exists()


def test_edf_annotations_in_latin_1(tmp_path):
    path = w.write_edf(tmp_path / "a.edf", S.but(cues=[(250, "FuXe")]))
    path.write_bytes(path.read_bytes().replace(b"FuXe", "Füße".encode("latin-1")))
    assert [(event.onset, event.name) for event in read_edf(path).events] == [(1.0, "Füße")]


def test_a_pause_in_edf_keeps_later_cues_in_place(tmp_path):
    path = w.write_edf(tmp_path / "a.edf", S.but(cues=[(250, "left_hand"), (round(16.5 * 250), "right_hand")]))
    data = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+16.5\x14", b"+66.5\x14")
    for second in range(21, 9, -1):
        data = data.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 50))
    path.write_bytes(data)
    recording = read_one(path)
    assert_same_trials(recording, S.but(cues=[(250, "left_hand"), (round(16.5 * 250), "right_hand")]))
    assert np.isnan(recording.signals[:, 2500]).all()


def test_a_slower_trigger_channel(tmp_path):
    recording = read_one(w.write_edf(tmp_path / "a.edf", S, annotate=False, extra=trigger(50)), **CODED)
    assert [event.label for event in recording.events] == S.labels
    np.testing.assert_allclose([cue.onset for cue in recording.cues], [at / 250 for at, _ in S.cues], atol=0.021)


def test_spans_annotated_as_bad_are_missing(tmp_path):
    raw = w.to_raw(S)
    raw.annotations.append(7, 1, "BAD_blink")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert np.flatnonzero(np.isnan(read_one(tmp_path).signals[0])).tolist() == list(range(1750, 2000))


def test_renamed_brainvision_files(tmp_path):
    w.export(tmp_path / "a.vhdr", S)
    assert set(Recordings(root=str(tmp_path / "a.eeg")).inventory().files) == {"a.vhdr", "a.eeg", "a.vmrk"}
    (tmp_path / "a.eeg").rename(tmp_path / "b.eeg")
    with pytest.raises(InputError, match=r"names a\.eeg"):
        read_all(tmp_path)


def test_brainvision_saved_again_by_an_editor(tmp_path):
    w.export(tmp_path / "a.vhdr", S)
    for name in ("a.vhdr", "a.vmrk"):
        w.write_text(tmp_path / name, (tmp_path / name).read_text("utf-8"), "utf-16")
    assert_same_trials(read_one(tmp_path), S)


def test_an_ambiguous_xdf_file_asks_for_a_dataset_key(tmp_path):
    other = w.make_sample(1)
    streams = [
        *w.xdf_streams(S),
        ("Second", "EEG", 250, S.names, 5000 + S.times, other.signals.T),
        ("Decoder", "Markers", 0, None, [5003.0], ["left_hand"]),
    ]
    path = w.write_xdf(tmp_path / "a.xdf", streams)
    with pytest.raises(InputError, match=r"dataset\.signals to one of: Amp, Second"):
        read_all(path)
    with pytest.raises(InputError, match=r"dataset\.events .* Cues, Decoder"):
        read_all(path, signals="Second")
    assert_same_trials(read_one(path, signals="second", events="Cues"), other)


def test_ambiguous_arrays_ask_for_a_dataset_key(tmp_path):
    cube = np.random.default_rng(0).normal(0, 10, (20, 20, 100))
    np.savez(tmp_path / "a.npz", X=cube, y=np.arange(20) % 2)
    with pytest.raises(InputError, match=r"dataset\.axes"):
        read_all(tmp_path, None)
    with pytest.raises(InputError, match=r"dataset\.sfreq"):
        read_all(tmp_path, None, axes=["channels", "trials", "samples"])
    recording = read_one(tmp_path, None, axes=["channels", "trials", "samples"], sfreq=100, epoch_start=-0.2)
    np.testing.assert_allclose(recording.signals, cube.swapaxes(0, 1), atol=1e-4)
    assert recording.tmin == -0.2


def test_the_npy_copy_of_bci_iv_2a_is_recognised(tmp_path):
    rng, arrays = np.random.default_rng(0), {}
    for part, count in (("train_valid", 8), ("test", 4)):
        arrays[part] = rng.normal(0, 10, (count, 25, 1000))
        np.save(tmp_path / f"X_{part}.npy", arrays[part])
        np.save(tmp_path / f"y_{part}.npy", 769 + np.arange(count) % 4)
        np.save(tmp_path / f"person_{part}.npy", (np.arange(count) % 2.0)[:, None])
    found = {(one.subject, one.session): one for one in read_all(tmp_path, None)}
    assert set(found) == {("0", "1"), ("1", "1"), ("0", "2"), ("1", "2")}
    np.testing.assert_allclose(found["1", "2"].signals, arrays["test"][1::2, :22], atol=1e-4)
    assert [cue.label for cue in found["1", "2"].cues] == ["770", "772"]
    assert (found["1", "2"].sfreq, found["1", "2"].ch_names[7]) == (250, "C3")
    assert {one.subject for one in read_all(tmp_path, None, subjects=1)} == {"1"}


@pytest.mark.parametrize(
    ("session", "names"),
    [
        ("1", "X_train X_train_valid Xtrain xtrain trainX traindata trainingset S01train EEGTrain data.train.X"),
        ("1", "X_val Xval XVAL valdata X_valid validation_data X_trainval X_val2"),
        ("2", "X_test Xtest XTEST testX testdata EEGtest subjTest X_testing X_posttest X_eval evaluation_data"),
        (None, "X eeg_values eegValues values vals interval latest X_shortest contest retrieval constrained valence"),
    ],
)
def test_only_a_word_for_a_split_gives_an_array_a_session(session, names):
    assert {name: session_of_split(name) for name in names.split()} == dict.fromkeys(names.split(), session)


@pytest.mark.parametrize("name", ["eeg_values", "latest"])
def test_an_array_that_is_not_a_split_is_read_as_one_named_x_is(tmp_path, name):
    found = []
    for variable in (name, "X"):
        np.savez(tmp_path / "a.npz", **{variable: S.trials}, y=S.labels, sfreq=250, ch_names=S.names)
        recording = read_one(tmp_path)
        found.append((recording.session, recording.notes))
    assert found[0] == found[1]


def test_two_arrays_that_are_not_a_split_ask_for_dataset_signals(tmp_path):
    np.savez(tmp_path / "a.npz", raw_values=S.trials, clean_values=S.trials / 2, y=S.labels, sfreq=250)
    with pytest.raises(InputError, match=r"dataset\.signals to one of: raw_values"):
        read_all(tmp_path)


def test_epochs_with_no_labels(tmp_path):
    np.savez(tmp_path / "a.npz", X=S.trials, sfreq=250, ch_names=S.names, ch_types=["a"] * 6 + ["b"] * 2)
    assert [event.label for event in read_one(tmp_path).events] == [None] * 4


def test_finding_files_imports_nothing_heavy(tmp_path):
    w.export(tmp_path / "a.vhdr", S)
    code = (
        "import sys, mibench.data.bciiv2, mibench.data.moabb_dataset as m, mibench.data.recordings as r;"
        "r.Recordings(root='.').inventory(); m.Moabb(name='x').inventory();"
        "print({'mne', 'pandas', 'scipy', 'moabb'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("name", "n_channels", "sfreq", "events"),
    [
        ("bdf", 3, 500, {"1": 7, "2": 1, "4": 1}),
        ("bids", 64, 5000, {"show_stimulus": 1}),
        ("brainvision/test.vhdr", 26, 1000, {"Stimulus/S255": 5}),
        ("brainvision/test_old_layout_latin1_software_filter.vhdr", 25, 250, {}),
        ("edf", 64, 128, {"T1": 10, "T2": 9}),
        ("eeglab", 3, 128, {"square": 4}),
        ("fif", 8, 250, {"Rest": 55, "Left Fist": 25, "Right Fist": 25}),
        ("gdf", 4, 256, {"769": 20, "770": 20}),
        ("mat", 3, 250, {"1": 60, "2": 60}),
        ("openbci", 8, 250, {}),
        ("xdf/minimal.xdf", 3, 10, {"Hello": 2}),
        ("xdf/empty_streams.xdf", 1, 1, {}),
        ("xdf/sub-P001_ses-S001_task-MISwitch_run-002_eeg.xdf", 16, 256, {"Trial Started": 10}),
    ],
)
def test_real_files(real_data, name, n_channels, sfreq, events):
    recording = read_one(real_data / "formats" / name, None, sfreq=250 if name == "mat" else None)
    assert (len(recording.ch_names), recording.sfreq) == (n_channels, sfreq)
    assert Counter(event.name for event in recording.events).items() >= events.items()
    assert 0.2 < np.median(recording.signals.std(axis=-1)) < 3000
    assert "dataset.unit" not in notes_of(recording)


@pytest.mark.parametrize(
    ("change", "is_plain"),
    [
        ({}, True),
        ({"physical_dimension": "mV"}, False),
        ({"sampling_frequency": 50}, False),
        ({"label": "TRIG"}, False),
    ],
)
def test_an_edf_reads_alike_with_and_without_mne(tmp_path, change, is_plain):
    rng, signals = np.random.default_rng(0), []
    for one in ({"label": "C3"}, {"label": "Cz"}, {"label": "C4"} | change):
        settings = {"sampling_frequency": 100, "physical_dimension": "uV", "physical_range": (-300, 500)} | one
        signals.append(edfio.EdfSignal(rng.uniform(-200, 400, 6 * settings["sampling_frequency"]), **settings))
    cue = edfio.EdfAnnotation(1.5, 1, "T1")
    edfio.Edf(signals, data_record_duration=2, annotations=[cue]).write(path := tmp_path / "a.edf")
    recording, (general,) = read_edf(path), edf.read(path, edf.Hints())
    assert bool(edf._read_plain(path)) is is_plain
    assert (recording.sfreq, [(event.onset, event.name) for event in recording.events]) == (100, [(1.5, "T1")])
    np.testing.assert_allclose(recording.signals, general.signals[general.eeg_rows], atol=1e-9)
    np.testing.assert_allclose(recording.signals[0], signals[0].data, atol=1e-9)


def test_real_edf_agrees_with_mne(real_data):
    path = real_data / "eegmmi" / "S001" / "S001R04.edf"
    recording, raw = read_edf(path), mne.io.read_raw_edf(path, verbose="error")
    np.testing.assert_allclose(recording.signals, raw.get_data() * 1e6)
    assert [(e.onset, e.name) for e in recording.events] == [(a["onset"], a["description"]) for a in raw.annotations]
