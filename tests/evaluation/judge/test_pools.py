"""The folds of a pool, and what the judge says of people, recordings and classes that its members share."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import mibench
from mibench.core.components import Component
from mibench.core.errors import InputError
from mibench.evaluation.judge.starting_weights import RunData, starting_weights_caveats
from mibench.runs.design import judge_design, load_and_split
from mibench.runs.starting_data import starting_data
from tests.evaluation.judge import recordings as lab
from tests.support import QUIET, design_of, job_of, pool, simulated

# The second member has other sessions of the first member's three people.
SAME_PEOPLE = pool(simulated(1, "sessions=[1]"), simulated(1, "sessions=[2]", "member_name=later"))
PROTOCOLS = "mibench.evaluation.protocols"


def under(job, target, **settings):
    return load_and_split(replace(job, config=replace(job.config, protocol=Component(target, settings))))


def caveats_of(design):
    return {one.code: one for one in judge_design(design).caveats}


def ids_on(design, rows):
    return {subject.split(":")[1] for subject in design.trials.subject[rows]}


def test_a_person_in_two_members_stays_on_one_side_unless_datasets_are_held_out():
    job = job_of(*SAME_PEOPLE, "model=csp_lda")
    for target, settings in [
        (f"{PROTOCOLS}.SubjectIndependent", {"folds": 3}),
        (f"{PROTOCOLS}.LeaveOneSubjectOut", {}),
        (f"{PROTOCOLS}.Holdout", {"unit": "subject"}),
        (f"{PROTOCOLS}.Holdout", {"test_subjects": "later:1"}),
        ("mibench.evaluation.calibration.Calibration", {"trials": 4}),
        ("sklearn.model_selection.LeaveOneGroupOut", {"groups": "subject"}),
    ]:
        design = under(job, target, **settings)
        for fold in design.folds:
            assert sorted(one for rows in fold.sides[:3] for one in ids_on(design, rows)) == ["1", "2", "3"]
        caveat = caveats_of(design)["same_people"]
        assert (caveat.is_invalid, caveat.is_note) == (False, "test_subjects" in settings)
    for name in ("KFold", "WithinSubject"):
        assert not caveats_of(under(job, f"{PROTOCOLS}.{name}", folds=3))["same_people"].is_invalid

    caveats = caveats_of(under(job, f"{PROTOCOLS}.CrossDataset", test_datasets=2))
    assert [(code, one.severity, one.is_note) for code, one in caveats.items()] == [("same_people", "caution", False)]
    assert (
        "trained on 3 of the 3 test subjects in another member (simulated:1 is later:1" in caveats["same_people"].text
    )
    by_id = under(job, "sklearn.model_selection.LeaveOneGroupOut", groups="session")
    assert caveats_of(by_id)["same_people"].is_invalid
    with pytest.raises(InputError, match="use protocol=cross_dataset"):
        under(job, f"{PROTOCOLS}.Holdout", test_subjects="later:1-3")


def test_cross_dataset_holds_out_members_for_the_test_and_the_smallest_for_validation():
    job = job_of(*pool(simulated(1), simulated(2, "subjects=1-2"), simulated(3, "subjects=1-4")), "model=csp_lda")

    def members(design):
        sides = ([set(design.trials.member[rows]) for rows in fold.sides] for fold in design.folds)
        return [["".join(sorted(name[10:] or "1" for name in names)) for names in fold] for fold in sides]

    design = under(job, f"{PROTOCOLS}.CrossDataset")
    assert members(design) == [["3", "2", "1"], ["3", "1", "2"], ["1", "2", "3"]]
    judgement = judge_design(design)
    assert judgement.caveats == []
    assert [note[:24] for note in judgement.notes] == ["Validation holds out a w"]
    named = under(job, f"{PROTOCOLS}.CrossDataset", test_datasets=[2, "simulated"])
    assert members(named) == [["3", "3", "12"]]
    assert not ids_on(named, named.folds[0].train) & ids_on(named, named.folds[0].valid)
    for value, words in {4: r"members are 1 \(simulated\), 2", "1-3": "leaves none to train on"}.items():
        with pytest.raises(InputError, match=words):
            under(job, f"{PROTOCOLS}.CrossDataset", test_datasets=value)
    with pytest.raises(InputError, match="needs a pool"):
        design_of("dataset.subjects=1-2", "dataset.trials=4", "protocol=cross_dataset")


def save_member(name, seeds, *, change=lambda signals: signals, share=None):
    for subject, seed in seeds.items():
        signals, onsets, y = lab.random_order(seed, count=20)
        y = y if share is None else np.random.default_rng(seed).permutation(np.arange(20) >= 20 * share).astype(int)
        lab.save_continuous(f"sub-{subject}", change(signals), onsets, y)
    Path("data").rename(name)
    return f"recordings root={name} classes=[left,right]"


def test_a_filtered_copy_in_another_member_is_invalid_where_it_is_split_and_the_advice_removes_it():
    first = save_member("a", {1: 1, 2: 2, 3: 3})
    second = save_member("b", {7: 2, 8: 8, 9: 9}, change=lambda signals: lfilter([0.6, 0.4], [1], signals))
    job = job_of(*pool(first, second), "model=csp_lda")
    for name in ("CrossDataset", "KFold"):
        caveat = caveats_of(under(job, f"{PROTOCOLS}.{name}"))["same_recordings"]
        assert caveat.is_invalid
    assert not caveats_of(design := under(job, f"{PROTOCOLS}.LeaveOneSubjectOut"))["same_recordings"].is_invalid
    assert design.trials.person_of == {"b:7": "a:2"}
    advice = caveat.text.split('"')[1]
    assert advice == "dataset.subjects=[a,b:8-9]"
    assert caveats_of(design_of(*pool(first, second), advice, "model=csp_lda", "protocol=cross_dataset")) == {}


def test_a_class_that_follows_the_dataset_raises_chance():
    members = save_member("a", {1: 1, 2: 2, 3: 3}, share=0.9), save_member("b", {1: 4, 2: 5, 3: 6}, share=0.1)
    job = job_of(*pool(*members), "model=csp_lda")
    judgement = judge_design(under(job, f"{PROTOCOLS}.LeaveOneSubjectOut"))
    assert judgement.chance == pytest.approx(0.9)
    assert (judgement.caveats[0].code, judgement.caveats[0].severity) == ("class_follows_dataset", "invalid")
    assert "90% left in a, 90% right in b" in judgement.caveats[0].text
    assert "a:1 and b:1 are taken to be different people" in judgement.notes[0]
    judgement = judge_design(under(job, f"{PROTOCOLS}.CrossDataset"))
    assert (judgement.chance, judgement.caveats[0].severity) == (0.5, "caution")


def test_a_class_that_one_member_lacks_gets_a_caution():
    classes = "dataset.classes=[left_hand,right_hand,both_feet]"
    design = design_of(*pool(simulated(1), simulated(2, "task=four_class")), classes, "model=csp_lda", "protocol=loso")
    assert "simulated_left_right has no trial of class both_feet" in caveats_of(design)["class_follows_dataset"].text


def test_gaze_is_measured_in_the_members_that_have_eye_channels():
    without_eyes = save_member("a", {4: 4, 5: 5, 6: 6})
    for path in Path("a").iterdir():
        raw = lab.mne.io.read_raw(path, preload=True, verbose="error")
        raw.drop_channels(["F7", "F8"]).save(path, overwrite=True, verbose="error")
    members = pool(f"{without_eyes} classes={{left_hand:[left],right_hand:[right]}}", simulated(1, "gaze=2"))
    judgement = judge_design(design_of(*members, "model=slow_lda", "protocol=loso"))
    assert judgement.gaze_accuracy > 0.9
    assert "Member a lacks Fp1, Fp2, so gaze was measured only in the other members." in judgement.notes


def test_weights_of_a_pool_are_known_to_have_seen_each_members_people():
    members = pool(simulated(1), simulated(2))
    model = mibench.train(*members, "model=csp_lda", "protocol=cross_dataset", "protocol.test_datasets=2", *QUIET)

    def codes(tested, *data):
        job = job_of(*data, "model=eegnet", f"trainer.init={model.path}")
        run = RunData(job.loader.dataset, {tested: set()}, [tested])
        return [one.code for one in starting_weights_caveats(job.config, starting_data(job.config), run)]

    assert (codes("1", "dataset.seed=1"), codes("1", "dataset.seed=2")) == (["trained_on"], [])
    assert (codes("simulated:1", *members), codes("simulated_2:1", *members)) == (["trained_on"], [])


def test_eegmmi_is_found_in_its_filtered_form_and_executed_movement_is_of_the_same_people(real_data):
    imagined = f"eegmmi root={real_data}/eegmmi subjects=1-2 runs=4"
    executed = f"eegmmi root={real_data}/eegmmi subjects=1 runs=3 executed=true"
    headset = f"recordings root={real_data}/eegmmi16 subjects=2-3 runs=4"
    job = job_of(*pool(executed, imagined, headset), "model=csp_lda", "dataset.channels=[C3,C4]")
    design = under(job, f"{PROTOCOLS}.CrossDataset", test_datasets=1)
    assert design.trials.person_of == {"eegmmi:1": "eegmmi_executed:1", "eegmmi16:2": "eegmmi:2"}
    assert [(one.code, one.severity) for one in caveats_of(design).values() if not one.is_note] == [
        ("same_people", "caution")
    ]
    assert caveats_of(under(job, f"{PROTOCOLS}.CrossDataset", test_datasets=3))["same_recordings"].is_invalid
