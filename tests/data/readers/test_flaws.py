"""Bad spans, rejected trials, seams and damaged ends. Each flaw lies in the second of four trials."""

import datetime

import mne
import numpy as np
import pytest
from scipy.io import loadmat, savemat

from mibench.core.errors import InputError
from mibench.data.readers.edf import read_edf
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.readers.test_formats import WAYS, S
from tests.data.reading import assert_same_trials, cut_all, dropped, notes_of, read_all, read_one, trials_of

BAD, SEAM, REJECTED = "touches a span that is marked as bad", "spans a seam between recordings", "is marked as rejected"
BOTH = {name: [name, code] for name, code in w.CODES.items()}
STARTS = [(at - 100, 768) for at, _ in S.cues]


def annotated(text, duration=1.0):
    raw = w.to_raw(S)
    raw.annotations.append(7, duration, text)
    return raw


def brainvision(folder, marker):
    w.export(folder / "a.vhdr", S)
    text = (folder / "a.vmrk").read_text().replace("Mk2=", f"Mk9={marker}\nMk2=")
    w.write_text(folder / "a.vmrk", text)


def eeglab(folder, text=None, **fields):
    (annotated(text, 30 / 250) if text else w.to_raw(S)).export(folder / "a.set", verbose="error")
    savemat(
        folder / "a.set", {name: value for name, value in loadmat(folder / "a.set").items() if name[0] != "_"} | fields
    )


def biosemi(folder, change):
    status = S.codes(5) + 2**20
    status[:250] += 2**16
    status[1750:2000] += change
    w.write_biosemi(folder / "a.bdf", S, status)


def sidecar(folder, text, name="a_events.csv"):
    w.write_edf(folder / "a.edf", S)
    w.write_text(folder / name, text)


def saved_annotations(folder, name, date=None):
    raw = w.to_raw(S).set_meas_date(date)
    raw.save(folder / "a_raw.fif", verbose="error")
    mne.Annotations([7], [1], ["BAD_blink"], date).save(folder / name)


def table(folder, title, good, bad):
    flags = np.where((S.times >= 7) & (S.times < 8), bad, good)
    columns = {"time": S.times} | dict(zip(S.names, S.signals, strict=True)) | {title: flags, "marker": S.codes()}
    w.write_text(folder / "a.csv", w.columns_text(columns))


def markers(folder, *texts):
    streams = [*w.xdf_streams(S), ("Notes", "Markers", 0, None, [5007 + n for n in range(len(texts))], texts)]
    w.write_xdf(folder / "a.xdf", streams)


def bnci(folder):
    run = {
        "X": S.signals.T,
        "trial": [at + 1 for at, _ in S.cues],
        "y": [1, 2, 1, 2],
        "fs": 250,
        "artifacts": [0, 1, 0, 0],
    }
    savemat(folder / "a.mat", {"data": run | {"classes": np.array(w.CLASSES, object)}})


CUE_ROWS = {"onset": [at / 250 for at, _ in S.cues], "label": S.labels}
DATE = datetime.datetime(2024, 3, 1, 10, tzinfo=datetime.UTC)
MARKED = {
    "fif": (lambda at: annotated("BAD_blink").save(at / "a_raw.fif", verbose="error"), BAD),
    "fif, no length": (lambda at: annotated("bad", 0).save(at / "a_raw.fif", verbose="error"), BAD),
    "fif, joined": (lambda at: annotated("EDGE boundary", 0).save(at / "a_raw.fif", verbose="error"), SEAM),
    "edf": (lambda at: annotated("Artefact").export(at / "a.edf", verbose="error"), BAD),
    "edf, openvibe": (lambda at: annotated("OVTK_GDF_Artifact_EMG", 0).export(at / "a.edf", verbose="error"), BAD),
    "brainvision": (lambda at: brainvision(at, "Bad Interval,Userdefined,1751,250,0"), BAD),
    "brainvision, paused": (lambda at: brainvision(at, "New Segment,,1751,1,0"), SEAM),
    "brainvision, lost": (lambda at: brainvision(at, "New Segment,LostSamples: 12,1751,1,0"), SEAM),
    "brainvision, reset": (lambda at: brainvision(at, "DC Correction,,1751,1,0"), SEAM),
    "eeglab": (lambda at: eeglab(at, "boundary"), SEAM),
    "eeglab, numeric": (lambda at: eeglab(at, "-99"), SEAM),
    "eeglab, mask": (lambda at: eeglab(at, etc={"clean_sample_mask": np.abs(S.times - 7.5) > 0.5}), BAD),
    "gdf": (lambda at: v.write_gdf2(at / "a.gdf", S, more=[(1750, 0x0103, 250)]), BAD),
    "gdf, by its end": (
        lambda at: v.write_gdf2(at / "a.gdf", S, mode=1, more=[(1300, 0x0104, 0), (1700, 0x8104, 0)]),
        BAD,
    ),
    "gdf, new run": (lambda at: v.write_gdf2(at / "a.gdf", S, more=[(0, 0x7FFE, 0), (1750, 0x7FFE, 0)]), SEAM),
    "gdf, rejected": (
        lambda at: w.write_gdf(
            at / "a.gdf",
            S.signals,
            250,
            S.names,
            [*STARTS, (STARTS[1][0], 1023), *((a, w.CODES[c]) for a, c in S.cues)],
        ),
        REJECTED,
    ),
    "biosig": (lambda at: v.write_biosig(at / "a.mat", S, more=[*STARTS, (STARTS[1][0], 1023)]), REJECTED),
    "bnci": (bnci, REJECTED),
    "biosemi, paused": (lambda at: biosemi(at, 2**16), SEAM),
    "biosemi, reference off": (lambda at: biosemi(at, -(2**20)), BAD),
    "neuroscan": (lambda at: v.write_neuroscan(at / "a.cnt", S, rejected=(1750, 2000)), BAD),
    "a row": (lambda at: sidecar(at, w.columns_text(CUE_ROWS) + "7,BAD_muscle\n"), BAD),
    "only that row": (lambda at: sidecar(at, "onset,duration,label\n7,1,BAD_muscle\n"), BAD),
    "in milliseconds": (lambda at: sidecar(at, "onset_ms,duration,label\n7000,300,BAD_blink\n"), BAD),
    "with a unit": (lambda at: sidecar(at, "onset (s),duration (s),label\n5.5,1,BAD_blink\n"), BAD),
    "with an end": (lambda at: sidecar(at, "onset,offset,label\n5.5,6.5,EMG artifact\n"), BAD),
    "between two events": (
        lambda at: sidecar(at, "onset,label\n5.5,artifact_start\n6.5,artifact_end\n12,no artifact\n"),
        BAD,
    ),
    "a column": (lambda at: sidecar(at, w.columns_text(CUE_ROWS | {"rejected": ["no", "yes", "no", ""]})), REJECTED),
    "a status": (lambda at: sidecar(at, w.columns_text(CUE_ROWS | {"status": ["good", "bad", "good", "1"]})), REJECTED),
    "the file's, under a table": (
        lambda at: (annotated("BAD").export(at / "a.edf", verbose="error"), w.write_events(at / "a_events.tsv", S)),
        BAD,
    ),
    "saved as fif": (lambda at: saved_annotations(at, "a-annot.fif", DATE), BAD),
    "saved as text": (lambda at: saved_annotations(at, "a_annotations.txt"), BAD),
    "saved as csv": (lambda at: saved_annotations(at, "a_annotations.csv", DATE), BAD),
    "saved as csv, undated": (lambda at: saved_annotations(at, "a_annotations.csv"), BAD),
    "emotiv": (lambda at: table(at, "EEG.Interpolated", 0, 1), BAD),
    "muse": (lambda at: table(at, "HeadBandOn", 1, 0), BAD),
    "unicorn": (lambda at: table(at, "Validation Indicator", 1, 0), BAD),
    "xdf": (lambda at: markers(at, "bad"), BAD),
    "xdf, openvibe": (lambda at: markers(at, "OVTK_StimulationId_RemovedSamples"), SEAM),
}


@pytest.mark.parametrize("way", MARKED)
def test_a_marked_trial_is_dropped_with_its_reason(tmp_path, way):
    write, reason = MARKED[way]
    write(tmp_path)
    ((_, part),) = cut_all(tmp_path, BOTH)
    assert dict(part.dropped) == {2: reason}
    np.testing.assert_allclose(part.signals, S.trials[[0, 2, 3]], atol=0.01)
    assert dropped(tmp_path, BOTH, drop_artifacts=False) == ({2: SEAM} if reason == SEAM else {})


@pytest.mark.parametrize("held", [0, 12.5])
def test_a_span_in_which_all_channels_are_flat_is_missing(tmp_path, held):
    w.write_edf(
        tmp_path / "a.edf", S.but(signals=np.where((np.abs(S.times - 8) < 1) | (S.times > 19), held, S.signals))
    )
    assert dropped(tmp_path) == {2: "has missing samples"}


def test_a_counter_shows_lost_samples_where_there_are_no_timestamps(tmp_path):
    counter = (np.arange(len(S.times)) + 40 * (S.times > 7)) % 256
    w.write_npz(tmp_path / "a.npz", S.but(signals=np.vstack([S.signals, counter]), names=(*S.names, "Counter")))
    assert dropped(tmp_path, w.BY_CODE) == {2: SEAM}


def test_a_closing_message_in_a_table_is_not_read_as_a_sample(tmp_path):
    recording = read_one(w.write_text(tmp_path / "a.csv", w.table_text(S) + "Recording stopped by user\n"))
    assert recording.signals.shape == S.signals.shape and "last line" in notes_of(recording)


@pytest.mark.parametrize("name", ["a-annot.fif", "a_annotations.txt", "a_annotations.csv"])
@pytest.mark.parametrize("date", [None, DATE])
def test_annotations_that_were_saved_from_a_cropped_file(tmp_path, name, date):
    raw = annotated("BAD_blink").set_meas_date(date).crop(5.5)
    raw.annotations[[1]].save(tmp_path / name)
    raw.annotations.delete(1)
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert np.flatnonzero(np.isnan(read_one(tmp_path).signals[0])).tolist() == list(range(375, 625))


def test_a_class_may_be_called_artifact(tmp_path):
    w.write_edf(tmp_path / "a.edf", S.but(cues=[(250, "artifact"), (1500, "clean")]))
    assert dropped(tmp_path, ["artifact", "clean"]) == {}


def test_a_bad_span_in_one_channel_does_not_affect_the_others(tmp_path):
    raw = w.to_raw(S)
    raw.annotations.append([0, 7], [22, 1], ["BAD_loose", "BAD_pop"], [["O2"], ["C3"]])
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert read_one(tmp_path).bad_channels == (("O2", "missing"),)
    assert (dropped(tmp_path), dropped(tmp_path, channels=["C4", "P8"])) == ({2: BAD}, {})


def test_a_skip_in_an_mff_folder(tmp_path):
    sample = w.make_sample(names=[f"E{number}" for number in range(1, 34)])
    v.write_mff(tmp_path / "a.mff", sample, pause_at=1750)
    for root in (tmp_path, tmp_path / "a.mff"):
        ((_, part),) = cut_all(root, ["left", "righ"])
        assert dict(part.dropped) == {2: "has missing samples"}
        np.testing.assert_allclose(part.signals[:, :32], sample.trials[[0, 2, 3], :32], atol=0.01)


def fdt(path):
    w.export(path, S)
    stored = {name: value for name, value in loadmat(path).items() if name[0] != "_"}
    stored["data"].T.astype("<f4").tofile(path.with_suffix(".fdt"))
    savemat(path, stored | {"data": "a.fdt"})


@pytest.mark.parametrize("share", [0.55, 0.62, 0.7])
@pytest.mark.parametrize(
    "name", ["a.edf", "a.bdf", "a_raw.fif", "a.xdf", "a.dat", "a.vhdr", "a.set", "a.csv", "gdf2.gdf"]
)
def test_a_truncated_file_is_read_as_far_as_it_goes(tmp_path, name, share):
    write, keys = WAYS[name]
    (fdt if name == "a.set" else write)(tmp_path / name)
    if name.endswith("gdf"):  # GDF stores its events at the end of the file.
        w.write_events(tmp_path / "gdf2_events.tsv", S)
    path = tmp_path / name.replace("vhdr", "eeg").replace("set", "fdt")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size) | 1])
    recording = read_one(tmp_path, **keys)
    assert share * 22 - 2.5 < recording.seconds < share * 22 + 0.5
    np.testing.assert_allclose(recording.signals[:, :-1], S.signals[:, : recording.signals.shape[1] - 1], atol=0.01)
    assert [(round(cue.onset * 250), cue.label) for cue in recording.cues[:2]] == S.cues[:2]
    assert name == "a.csv" or "as far as it goes" in notes_of(recording)


def test_zeros_after_the_last_chunk_of_an_xdf_file(tmp_path):
    path = w.write_xdf(tmp_path / "a.xdf", w.xdf_streams(S))
    path.write_bytes(path.read_bytes() + bytes(4096))
    recording = read_one(path)
    assert_same_trials(recording, S)
    assert "last 4,096 bytes" in notes_of(recording)


def test_a_truncated_gdf_event_table_keeps_its_complete_events(tmp_path):
    path = v.write_gdf2(tmp_path / "a.gdf", S, mode=1)
    path.write_bytes(path.read_bytes()[:-3])
    recording = read_one(path, w.BY_CODE)
    np.testing.assert_allclose(trials_of(recording, S.names), S.trials[:2], atol=0.01)
    assert "truncated by 3 bytes" in notes_of(recording)


def test_a_truncated_download_is_refused(tmp_path):
    path = w.write_edf(tmp_path / "a.edf", S)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(InputError, match="truncated"):
        read_edf(path)


@pytest.mark.parametrize("name", ["a.edf", "gdf2.gdf", "a.xdf", "a.dat", "a_raw.fif"])
def test_a_file_that_is_truncated_before_its_first_sample_is_refused(tmp_path, name):
    WAYS[name][0](tmp_path / name)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:300])
    with pytest.raises(InputError, match=name):
        read_all(tmp_path / name)
