import mne_bids
import numpy as np
import pytest

from mibench.core.errors import InputError
from mibench.data.recordings import Recordings
from tests.data import writers as w
from tests.data.reading import assert_same_trials, cut_all, dropped, read_all, read_one

S = w.make_sample()


def write(root, raw=None, seed=0, **entities):
    where = mne_bids.BIDSPath(**{"subject": "01", "task": "mi"} | entities, root=root, datatype="eeg")
    raw = raw or w.to_raw(w.make_sample(seed))
    options = {
        "event_id": w.CODES | {"BAD_move": 9},
        "allow_preload": True,
        "format": "BrainVision",
        "verbose": "error",
    }
    return mne_bids.write_raw_bids(raw, where, **options)


def test_bad_spans_types_and_bad_channels_are_as_mne_bids_reads_them(tmp_path):
    raw = w.to_raw(S).set_channel_types({"O1": "emg", "O2": "eog"})
    raw.annotations.append(7, 1, "BAD_move")
    raw.info["bads"] = ["P7"]
    theirs = mne_bids.read_raw_bids(write(tmp_path, raw), verbose="error")
    ours = read_one(tmp_path)
    assert list(ours.ch_names) == theirs.copy().pick("eeg").ch_names
    assert ([name for name, _ in ours.bad_channels], list(ours.spare_eog)) == (theirs.info["bads"], ["O2"])
    missing = np.isnan(theirs.get_data(["C3"], reject_by_annotation="NaN", verbose="error")[0])
    assert (np.isnan(ours.signals[2]) == missing).all() and list(dropped(tmp_path)) == [2]


@pytest.mark.parametrize(
    "place",
    [
        "sub-01/ses-a/eeg/sub-01_ses-a_task-mi_{}.tsv",
        "sub-01/ses-a/sub-01_ses-a_{}.tsv",
        "sub-01/sub-01_task-mi_{}.tsv",
        "task-mi_{}.tsv",
        "{}.tsv",
    ],
)
def test_tables_are_inherited_from_the_nearest_level(tmp_path, place):
    w.write_text(tmp_path / "dataset_description.json", "{}")
    w.write_edf(tmp_path / "sub-01/ses-a/eeg/sub-01_ses-a_task-mi_run-1_eeg.edf", S, annotate=False)
    for other in ("{}.tsv", "task-rest_{}.tsv", "sub-01/ses-a/eeg/sub-01_ses-a_task-mi_run-2_{}.tsv"):
        w.write_events(tmp_path / other.format("events"), S.but(cues=S.cues[:1]))
        w.write_text(tmp_path / other.format("channels"), "name\ttype\nC3\tECG\n")
    w.write_events(tmp_path / place.format("events"), S)
    w.write_text(tmp_path / place.format("channels"), "name\ttype\tunits\nO2\tMISC\tn/a\nC3\tEEG\tuV\n")
    for root in (tmp_path, tmp_path / "sub-01" / "ses-a"):
        assert_same_trials(read_one(root), S.but(signals=S.signals[:-1], names=S.names[:-1]))
    assert place.format("events") in Recordings(root=str(tmp_path)).inventory().files


def test_a_rate_is_inherited_past_a_file_that_lacks_it(tmp_path):
    w.write_text(tmp_path / "dataset_description.json", "{}")
    w.write_text(tmp_path / "task-mi_eeg.json", '{"SamplingFrequency": 250}')
    w.write_text(tmp_path / "sub-1/eeg/sub-1_task-mi_eeg.json", '{"PowerLineFrequency": 50}')
    np.savez(tmp_path / "sub-1/eeg/sub-1_task-mi_eeg.npz", X=S.trials, y=S.labels, ch_names=S.names)
    assert_same_trials(read_one(tmp_path), S)


def test_tasks_with_the_same_cues_are_pooled_only_when_asked(tmp_path):
    write(tmp_path, task="imagery", run=1)
    write(tmp_path, w.to_raw(w.make_sample(2), annotate=False), task="rest")
    assert len(cut_all(tmp_path)) == 2
    write(tmp_path, seed=1, task="execution", run=1)
    for classes in (w.CLASSES, None):
        with pytest.raises(InputError, match=r"execution, imagery have the same cues.*dataset\.task"):
            cut_all(tmp_path, classes)
    assert_same_trials(read_one(tmp_path, task="Imagery", runs=1), S)
    assert len(cut_all(tmp_path, task=["imagery", "execution"], runs=1)) == 2
    assert len(read_all(tmp_path)) == 3  # Reading for prediction accepts all tasks.
    with pytest.raises(InputError, match="Did you mean 'imagery'"):
        read_all(tmp_path, task="imagry")
