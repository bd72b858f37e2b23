"""`dataset=pool`: its trials against those of each member alone, and the commands that read it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import mibench
from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.evaluation import metrics
from mibench.evaluation.stored import StoredRun
from mibench.reporting.members import member_table
from mibench.reporting.methods import run_methods
from mibench.runs.design import file_hashes_of, load
from mibench.runs.saved_model import foreign_targets
from tests.evaluation.judge import recordings as lab
from tests.support import QUIET, job_of, pool, simulated

CLASSES = "dataset.classes={Left-Hand:[left],right_hand:[right]}"
LAB = f"recordings dataset.root=data {CLASSES}"


def save_lab(subjects=(1, 2), count=12):
    """Write epochs of 3 s at 128 Hz, of which C3, C4 and O1 are among the 8 simulated channels."""
    for subject in subjects:
        signals, onsets, y = lab.random_order(subject, count=count)
        lab.save_epochs(f"sub-{subject}", lab.cut(signals, onsets, 3), y)


def test_a_pools_trials_are_those_of_each_member_alone_and_the_notes_say_what_was_lost():
    save_lab()
    members = {"simulated": simulated(1, "task=four_class"), "data": LAB}
    job = job_of(*pool(*members.values()), "preprocessing.l_freq=8")
    trials = load(job)
    assert (trials.sfreq, trials.ch_names, trials.tmin, trials.tmax) == (128, ("C3", "C4", "O1"), 0, 3)
    assert trials.classes == ("left_hand", "right_hand")
    for name, text in members.items():
        choice, *overrides = text.split()
        common = "dataset.channels=[C3,C4,O1] preprocessing.sfreq=128 preprocessing.tmax=3 preprocessing.l_freq=8"
        alone = load(own_job := job_of(f"dataset={choice}", *overrides, *common.split()))
        alone, rows = alone.take(np.flatnonzero(alone.y < 2)), np.flatnonzero(trials.member == name)
        np.testing.assert_array_equal(trials.take(rows).X, alone.X)
        assert trials.subject[rows].tolist() == [f"{name}:{subject}" for subject in alone.subject]
        for column in ("y", "session", "run", "trial"):
            np.testing.assert_array_equal(getattr(trials, column)[rows], getattr(alone, column))
        assert file_hashes_of(job, rows) == file_hashes_of(own_job, np.arange(len(alone)))
    assert len(file_hashes_of(job, rows)) == 2
    lost = " ".join(trials.notes)
    assert "Member simulated loses 5 of its 8 channels (Fp1, Fp2, P7, P8, O2); the classes both_f" in lost
    assert "(9 trials); its rate of 160 Hz, for 128 Hz; 1.1 s of each trial (0 to 4.1 s becomes 0 to 3 s)." in lost
    assert "Member data loses 3 of its 6 channels (F7, F8, Cz)." in lost
    assert "In member simulated: Simulated EEG, 3 subjects" in job.loader.inventory.notes[0]


def test_the_key_follows_the_files_and_the_order_of_classes_but_not_the_folder():
    def key(member):
        return job_of(*pool(simulated(), member)).loader.key

    save_lab()
    shutil.copytree("data", "moved/data")
    before = key(LAB)
    assert key(f"recordings root=moved/data {CLASSES}") == before
    assert key("recordings dataset.root=data dataset.classes={right_hand:[right],Left-Hand:[left]}") != before
    save_lab(count=14)
    assert key(LAB) != before


def test_subjects_and_classes_are_chosen_for_the_whole_pool():
    for subject in (1, 2):
        lab.save_continuous(f"sub-{subject}", *lab.random_order(subject, count=8))
    members = pool(simulated(), "recordings root=data", simulated(2))
    chosen = ["dataset.subjects=[simulated:2-3,data]", "dataset.classes={b:[right_hand,right],a:[left_hand,left]}"]
    trials = load(job := job_of(*members, *chosen))
    assert list(dict.fromkeys(trials.subject)) == ["simulated:2", "simulated:3", "data:1", "data:2"]
    assert (trials.classes, trials.members) == (("b", "a"), ["simulated", "data", "simulated_2"])
    assert (trials.y[trials.subject == "data:1"] == 1 - lab.random_order(1, count=8)[2]).all()
    assert "leaves out the whole of member simulated_2" in job.loader.inventory.notes[-1]


@pytest.mark.parametrize(
    ("member", "others", "words"),
    [
        ("recordings root=data", [], "no class in common: simulated has left_hand, right_hand; data has left, right."),
        (f"{LAB} channels=[F7,Cz]", [], "no channel in common: simulated has Fp1, Fp2, C3, .*; data has F7, Cz"),
        (LAB, ["dataset.channels=[C3,Cz]"], "names Cz, which member simulated lacks.* all members have: C3, C4, O1"),
        (LAB, ["dataset.classes=[left_hand,feet]"], "names feet, which no member has"),
        (f"{LAB} subjects=9", [], "In member data: dataset.root has no subject 9.* within that member"),
        ("recordings root=data classes={left_hand:[1],right_hand:[2]}", [], "In member data: No event cues the class"),
    ],
)
def test_members_that_do_not_fit_together_are_refused_with_what_each_has(member, others, words):
    save_lab()
    with pytest.raises(InputError, match=words):
        load(job_of(*pool(simulated(), member), *others))


def test_a_run_across_datasets_is_stored_described_and_equal_to_training_and_predicting(cli):
    save_lab(subjects=(1, 2, 3, 4))
    Path("own_reader.py").write_text("def read(path):\n    raise NotImplementedError\n")
    data = [*pool(simulated(1, "subjects=1-4"), LAB), "model=csp_lda", "protocol=cross_dataset", *QUIET]
    status, output = cli("run", *data, "output_dir=both")
    assert (status, "csp_lda on simulated+data, protocol=cross_dataset" in output) == (0, True), output
    run = StoredRun.open(Path("both"))
    assert run.result.data.simulated
    assert "a pool of the datasets 'simulated' (simulated, 4 subjects) and 'data' (4 subjects)" in run_methods(run)
    for (name, n_subjects, n_trials, *scores), (_, rows) in zip(
        member_table(run.result)[1], run.predictions().by("fold"), strict=True
    ):
        assert {subject.split(":")[0] for subject in rows.columns["subject"]} == {name}
        low, high = metrics.accuracy_interval(rows)
        assert (n_subjects, n_trials) == ("4", str(len(rows)))
        assert scores == [f"{rows.accuracy:.3f}", f"{low:.3f}-{high:.3f}", f"{metrics.majority_share(rows):.3f}"]

    model = mibench.train(*data, "protocol.test_datasets=data")
    assert json.loads((model.path / "model.json").read_text())["data"]["subjects"][-1] == "simulated:4"
    # The files are read with the classes of their member, and are not taken for training data.
    assert cli("predict", model.path, "data", "--output", "p.csv")[0] == 0
    predicted = StoredRun.open(Path("p-score"))
    np.testing.assert_allclose(predicted.predictions().probabilities, rows.probabilities, atol=1e-4)
    assert member_table(predicted.result) is None

    assert foreign_targets(Config.read(model.path)) == []
    stored = model.path / "config.yaml"
    stored.write_text(stored.read_text().replace("reader: null", "reader: own_reader.read"))
    status, output = cli("predict", model.path, "data")
    assert (status, "own_reader.read" in output, "--trust" in output) == (2, True, True)
