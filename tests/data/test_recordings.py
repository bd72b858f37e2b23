import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.core.errors import InputError
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.folders import first_pass
from mibench.data.folders.duplicates import DuplicateFinder
from mibench.data.recording import Recording
from mibench.data.recordings import Recordings
from mibench.data.selection import RecordingSelection
from tests.data import writers as w
from tests.data.reading import assert_same_trials, notes_of, read_all, read_one, remarks_on

S = w.make_sample()


def test_a_range_of_subjects_may_have_a_gap_but_a_named_subject_must_be_there():
    present = [{"subject": one} for one in ("1", "2", "5", "P-3")]
    for typed in ("1-5", ["1 - 5", "P-3"], "1-2,2-5"):
        (selection := RecordingSelection(typed)).check(present, "It")
        assert selection.notes == ("It has no subject 3, 4, so the range in dataset.subjects has a gap.",)
    for typed, missing in (("1-4", "4"), ("3-5", "3"), (["1-5", 4], "4"), (3, "3")):
        with pytest.raises(InputError, match=f"has no subject {missing}\\."):
            RecordingSelection(typed).check(present, "It")


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (None, {"sub-01/ses-a/eeg/sub-01_ses-a_run-02_eeg": ("1", "a", "2"), "sub-x/sub-x_eeg": ("x", "1", "1")}),
        (None, {"S001R04": ("1", "1", "4"), "Subject 2/Day3/block_1": ("2", "3", "1")}),
        (None, {"anna/mon/a": ("anna", "mon", "1"), "anna/mon/b": ("anna", "mon", "2"), "ben/a": ("ben", "1", "1")}),
        (None, {"first": ("1", "1", "1"), "second": ("1", "1", "2")}),
        (None, {"train/a": ("1", "1", "2"), "test/a": ("1", "1", "1")}),
        (None, {f"sub-1_task-{task}_run-1": ("1", "1", f"sub-1_task-{task}_run-1") for task in "ab"}),
        ("{session}_{subject}.npz", {"pre_anna": ("anna", "pre", "1"), "post_07": ("7", "post", "1")}),
    ],
)
def test_ids_from_paths(tmp_path, pattern, expected):
    for seed, name in enumerate(expected):
        w.write_npz(tmp_path / f"{name}.npz", w.make_sample(seed, 1))
    found = {one.source[:-4]: (one.subject, one.session, one.run) for one in read_all(tmp_path, pattern=pattern)}
    assert found == expected


def test_subjects_are_chosen_before_reading_and_other_files_are_skipped(tmp_path):
    w.write_edf(tmp_path / "sub-01_eeg.edf", S)
    for name in ("sub-02_eeg.edf", "._sub-01_eeg.edf", "README.txt", "notes.txt"):
        w.write_text(tmp_path / name, "some words")
    w.write_text(tmp_path / "ages.csv", "name,age\nanna,31\nben,40\n")
    assert "passed over: ages.csv, notes.txt" in " ".join(remarks_on(tmp_path, subjects=[1]).notes)
    with pytest.raises(InputError, match="no subject 3"):
        read_all(tmp_path, subjects=3)


def test_the_inventory_holds_every_file_that_is_read(tmp_path):
    w.write_edf(tmp_path / "x" / "a.edf", S)
    w.write_events(tmp_path / "x" / "a_events.tsv", S)
    assert set(Recordings(root=str(tmp_path)).inventory().files) == {"x/a.edf", "x/a_events.tsv"}


def test_a_sidecar_replaces_annotations_unless_they_are_named(tmp_path):
    w.write_edf(tmp_path / "a.edf", S)
    w.write_events(tmp_path / "a_events.tsv", S.but(cues=S.cues[:2]))
    assert len(read_one(tmp_path).cues) == 2
    assert len(read_one(tmp_path, events="annotations").cues) == 4


def test_mixed_rates_and_channels(tmp_path, monkeypatch):
    monkeypatch.setattr(first_pass, "_MOST_KEPT_BYTES", 0)
    w.write_npz(tmp_path / "s1.npz", w.make_sample(1, sfreq=128, names=("C3", "C4", "T3", "Oz")))
    w.write_npz(tmp_path / "s2.npz", w.make_sample(2, names=("t7", "EEG C4-REF", "C3")))
    w.write_npz(tmp_path / "s3.npz", w.make_sample(3, names=("C3", "C4", "T7", "HEOG")))
    dataset = Recordings(root=str(tmp_path))
    assert dataset.rate_and_channels() == (250, ("C3", "C4", "T7"))
    assert "(s2.npz has fewest): Oz" in " ".join(dataset.remarks().notes)
    with pytest.raises(InputError, match=r"s2\.npz has no channel Oz"):
        Recordings(root=str(tmp_path), channels=["Oz"]).rate_and_channels()
    assert "HEOG" in read_one(tmp_path, subjects=3, eog=True).ch_names
    assert "HEOG" in read_one(tmp_path, subjects=3, channels=["C3", "heog"]).ch_names


@pytest.mark.parametrize(("value", "why"), [(0, "flat"), (187500, "railed"), (np.nan, "missing")])
def test_a_bad_channel_is_filled_from_its_neighbours(tmp_path, value, why):
    sample = w.make_sample(names=("C3", "C1", "O2", "Fp2"))
    broken = sample.signals.copy()
    broken[0] = value
    w.write_npz(tmp_path / "s1.npz", sample.but(signals=broken))
    assert Recordings(root=str(tmp_path)).rate_and_channels()[1] == ("C1", "O2", "Fp2")
    w.write_npz(tmp_path / "s2.npz", w.make_sample(1, names=sample.names))
    assert Recordings(root=str(tmp_path)).rate_and_channels()[1] == sample.names
    recording = read_all(tmp_path)[0]
    assert recording.bad_channels == (("C3", why),)
    assert np.corrcoef(recording.signals[0], sample.signals[1])[0, 1] > 0.95


def test_a_period_of_saturation_counts_as_missing(tmp_path):
    signals = S.signals.copy()
    signals[2, 1000:1200] = -187500
    recording = read_one(w.write_npz(tmp_path / "a.npz", S.but(signals=signals)))
    assert np.argwhere(np.isnan(recording.signals)).tolist() == [[2, at] for at in range(1000, 1200)]


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e6])
def test_implausible_units_are_corrected_and_reported(tmp_path, scale):
    recording = read_one(w.write_npz(tmp_path / "a.npz", S.but(signals=S.signals * scale)), w.BY_CODE)
    assert_same_trials(recording, S)
    assert "dataset.unit" in notes_of(recording)


def test_a_unit_that_is_given_wins_over_the_header(tmp_path):
    assert_same_trials(read_one(w.write_edf(tmp_path / "a.edf", S, unit="mV"), unit="µV"), S)


def test_the_same_recording_in_two_formats_is_caught(tmp_path):
    w.write_edf(tmp_path / "sub-1.edf", S)
    w.write_text(tmp_path / "sub-2.csv", w.table_text(S))
    with pytest.raises(InputError, match=r"sub-1\.edf and sub-2\.csv hold the same"):
        read_all(tmp_path)
    assert read_one(tmp_path, pattern="*.csv").subject == "2"


@given(seed=st.integers(0, 1000), start=st.integers(0, 2500), scale=st.sampled_from([1e-3, 1, 7]))
def test_a_cropped_rescaled_reordered_copy_is_caught_and_shared_hum_is_not(seed, start, scale):
    def recording(signals):
        return Recording(signals=signals, sfreq=250, ch_names=S.names)

    signals, hum = w.make_sample(seed).signals, 500 * np.sin(2 * np.pi * 50 * S.times)
    finder = DuplicateFinder(str)
    for other in (signals, *(w.make_sample(seed + step).signals + hum for step in (1, 2))):
        finder.add(recording(other))
    with pytest.raises(InputError, match="twice"):
        finder.add(recording(scale * signals[::-1, start:].round(1) + 40))


def test_repeated_epochs(tmp_path):
    np.savez(tmp_path / "s1.npz", X=S.trials[[0, 1, 0]], y=[1, 2, 1], sfreq=250)
    recording = read_one(tmp_path, None)
    assert len(recording.signals) == len(recording.events) == 2
    assert "repeat" in notes_of(recording)
    np.savez(tmp_path / "s2.npz", X=S.trials[1:], y=[2, 1, 2], sfreq=250)
    with pytest.raises(InputError, match="twice"):
        read_all(tmp_path, None)


def test_classes_match_codes_names_and_patterns():
    classes = ClassMap({"left": [1, "Left Hand"], "right": ["switch,3,1,*"], "other": ["switch,3,1,9", -1]})
    events = ["1.000000", "LEFT_HAND", "Stimulus/S  1", "Response/R  1", "switch,3,1,2", "switch,3,1,9", "-1", "11"]
    assert [classes.label(event) for event in events] == ["left", "left", "left", None, "right", "other", "other", None]
    with pytest.raises(InputError, match="fits the classes a, b"):
        ClassMap({"a": "x*", "b": "*y"}).label("xy")


def test_no_classes_and_no_events_can_be_read_but_not_trained_on(tmp_path):
    assert read_one(w.write_edf(tmp_path / "a.edf", S, annotate=False)).events == ()
    with pytest.raises(InputError, match=r"Events found: left_hand \(2\)"):
        Recordings(root=str(w.write_edf(tmp_path / "b.edf", S))).class_names()


@pytest.mark.parametrize(
    "keys",
    [
        {"sfreq": -1},
        {"sfreq": "fast"},
        {"unit": "ohm"},
        {"axes": "trials"},
        {"classes": "left"},
        {"classes": ["a", "A"]},
        {"classes": {"a": None}},
        {"pattern": "{person}"},
        {"pattern": "*.bdf"},
        {"events": "nowhere"},
        {"channel_names": "C3"},
        {"epoch_start": "early"},
        {"exclude": "nothing.edf"},
        {"exclude": {"a": 1}},
        {"task": "imagery"},
        {"runs": 2},
        {"sessions": "3-1"},
        {"root": None},
    ],
    ids=str,
)
def test_a_bad_key_is_named(tmp_path, keys):
    w.write_edf(tmp_path / "a.edf", S)
    with pytest.raises(InputError, match=f"dataset.{next(iter(keys))}"):
        list(Recordings(**{"root": str(tmp_path)} | keys).recordings())


@pytest.mark.parametrize(("name", "subjects", "trials"), [("eegmmi16", 48, 2160), ("graz2b", 9, 5400)])
def test_real_folders(real_data, name, subjects, trials):
    found = read_all(real_data / name)
    assert len({one.subject for one in found}) == subjects
    assert sum(len(one.cues) for one in found) == trials
