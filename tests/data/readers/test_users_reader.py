"""`dataset.reader`: a user's function for a format of their own."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from mibench.core.errors import InputError
from tests.evaluation.judge import recordings as lab
from tests.slots import own_slots, planted, save_in_lab_format, save_people
from tests.support import job_of, load

BASE = [*lab.OWN, "model=slow_lda", "preprocessing.tmax=3"]
READER = [*BASE, "dataset.root=lab", "dataset.reader=own_slots.read_npz_as_raw"]


@pytest.fixture(autouse=True)
def lab_files(isolated):
    own_slots()
    for subject in (1, 2):
        save_in_lab_format(f"lab/sub-{subject}.lab", *planted(subject))


@pytest.mark.parametrize("reader", ["read_npz_as_raw", "read_npz_as_epochs"])
def test_it_gives_the_trials_that_the_same_signals_give_in_a_known_format(reader):
    save_people(subjects=[1, 2])
    known, own = load(*BASE)[1], load(*READER, f"dataset.reader=own_slots.{reader}")[1]
    np.testing.assert_allclose(own.X, known.X, atol=1e-3)
    assert (own.y.tolist(), own.subject.tolist()) == (known.y.tolist(), known.subject.tolist())


def test_its_recordings_get_the_usual_checks():
    signals, onsets, y = planted(3)
    signals[3] = 0
    save_in_lab_format("lab/sub-3.lab", signals, onsets, y)
    in_microvolts = [*READER[:-1], "dataset.reader={_target_:own_slots.read_npz_as_raw,unit:1}"]
    notes = " ".join(load(*in_microvolts)[1].notes)
    assert "Cz (flat)" in notes
    assert "too large for EEG in V" in notes
    shutil.copy("lab/sub-1.lab", "lab/sub-4.lab")
    with pytest.raises(InputError, match=r"sub-4\.lab"):
        load(*READER)


def test_it_is_given_the_recordings_and_not_the_files_beside_them():
    for name in ("README.md", "notes.txt", "sub-1.json"):
        Path("lab", name).write_text("{}")
    job = job_of(*READER)
    assert set(job.loader.inventory.files) == {"sub-1.lab", "sub-1.json", "sub-2.lab"}
    assert "and not notes.txt" in job.loader.inventory.notes[0]
    assert len(load(*READER)[1]) == 40
    assert len(load(*READER, "dataset.root=lab/sub-1.lab")[1]) == 20
    with pytest.raises(InputError, match=r"cannot read sub-1\.json"):
        load(*READER, "dataset.pattern='*.json'")


def test_an_edit_of_the_reader_or_of_a_header_misses_the_cache():
    overrides, keys = [*READER, "dataset.reader=edited_reader.read"], set()
    for comment, header in ("aa", "ba", "bb"):
        Path("edited_reader.py").write_text(f"from own_slots import read_npz_as_raw as read  # {comment}\n")
        Path("lab/sub-1.json").write_text(header)
        keys.add(job_of(*overrides).loader.key)
    assert len(keys) == 3


def test_a_file_that_it_cannot_read_is_named_with_the_users_line(cli):
    Path("lab/sub-3.lab").write_bytes(b"junk")
    status, output = cli("run", *READER)
    assert status == 2
    assert all(words in output for words in ("cannot read sub-3.lab", "dataset.exclude", "np.load(path)"))


def test_without_a_reader_the_error_names_the_key(cli):
    assert "dataset.reader" in cli("run", *READER[:-1])[1]


def test_its_events_win_over_a_table_beside_the_file():
    own = load(*READER)[1]
    Path("lab/sub-1_events.csv").write_text("onset,label\n4,left\n9,right\n")
    beside = load(*READER)[1]
    assert beside.onset.tolist() == own.onset.tolist()
    assert any("the reader's events are used" in note for note in beside.notes)


def test_a_chosen_subject_whose_file_has_no_eeg_is_not_called_absent():
    with pytest.raises(InputError, match="has no EEG samples"):
        load(*READER, "dataset.reader=own_slots.read_without_eeg", "dataset.subjects=1")
