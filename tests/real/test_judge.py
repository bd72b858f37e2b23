"""The judge on real EEG: it marks designs with no class effect, and leaves sound ones as they are."""

import subprocess
import sys
from pathlib import Path

import mne
import numpy as np
import pytest

import mibench
from mibench.runs.design import judge_design
from tests.support import QUIET, design_of, judgement_of

SOUND = {
    "eegmmi": "dataset=eegmmi dataset.subjects=1-20",
    "eegmmi16": "dataset=recordings dataset.classes=[left_hand,right_hand]",
    "graz2b": "dataset=recordings",
    "peterson": "dataset=recordings dataset.classes=[OVTK_GDF_Right,OVTK_GDF_Tongue]",
}
PROTOCOLS = ["subject_independent", "loso", "kfold", "holdout", "within_subject", "cross_session"]


@pytest.mark.parametrize("name", SOUND)
def test_sound_datasets_get_no_invalid_mark_and_keep_their_folds(real_data, name):
    for protocol in PROTOCOLS:
        runs = ["protocol.unit=run"] if protocol == "cross_session" and name != "graz2b" else []
        design = design_of(*SOUND[name].split(), f"dataset.root={real_data / name}", f"protocol={protocol}", *runs)
        found = [caveat.code for caveat in judge_design(design).caveats]
        assert found == ["gaze"] if name.startswith("eegmmi") else set(found) <= {"gaze"}
        assert judge_design(design).chance == pytest.approx(0.5, abs=0.01)
        plain = design.job.config.protocol.build().split(design.trials.as_independent(), 0)
        for fold, expected in zip(design.folds, plain, strict=True):
            assert all(map(np.array_equal, fold.sides, expected.sides))


@pytest.mark.parametrize(("protocol", "chance"), [("within_subject", 8 / 15), ("loso", 0.25)])
def test_four_classes_from_two_kinds_of_run_are_a_caution(real_data, protocol, chance):
    data = ["dataset=eegmmi", f"dataset.root={real_data}/eegmmi", "dataset.task=four_class", "model=csp_lda"]
    judgement = judgement_of(*data, f"protocol={protocol}")
    # csp_lda starts at the cue, where the glance reaches its band. Only the probe of pooled subjects can show that.
    expected = [("class_follows_run", "caution"), *[("gaze", "caution")] * (protocol == "loso")]
    assert [(caveat.code, caveat.severity) for caveat in judgement.caveats] == expected
    assert judgement.chance == pytest.approx(chance, abs=0.01)


def test_the_first_null_experiments_end_with_few_false_scores(real_data):
    """One of each design and habit. A true 95% interval is above chance in one of 40, so one false score is allowed."""
    script = Path(__file__).parents[2] / "scripts/nulls/run.py"
    done = subprocess.run(
        [sys.executable, script, real_data, "--count=26", "--most=0.04"], capture_output=True, text=True
    )
    print(done.stdout)
    assert done.returncode == 0, done.stderr
    assert " of 26 have an unmarked interval" in done.stdout


def test_a_model_of_eegmmi_knows_its_people_in_eegmmi16_and_no_others(real_data):
    channels = mne.io.read_raw_edf(next((real_data / "eegmmi16").glob("*/*.edf")), verbose="error").ch_names
    data = ["dataset=eegmmi", f"dataset.root={real_data}/eegmmi", "dataset.subjects=1-6"]
    model = mibench.train(data, f"dataset.channels=[{','.join(channels)}]", "model=tangent_lr", QUIET)
    table = model.predict(real_data / "eegmmi16")
    assert table.trained_on.equals(table.subject.astype(int) <= 6)
    assert table.attrs["score"]["n_subjects"] == 42


def test_the_eyes_of_eegmmi_rival_the_motor_channels_in_8_to_30_hz_only_in_the_first_half_second(real_data):
    data = [*SOUND["eegmmi16"].split(), f"dataset.root={real_data}/eegmmi16", "model=csp_lda"]
    assert [caveat.code for caveat in judgement_of(*data, "preprocessing=mu_beta").caveats] == ["gaze"]
    assert judgement_of(*data, "preprocessing=rhythm").caveats == []


def test_cues_that_are_balanced_in_each_run_pull_a_subjects_score_below_chance(real_data):
    paths = [[real_data / f"eegmmi/S{s:03}/S{s:03}R{run:02}.edf" for run in (4, 8, 12)] for s in range(1, 21)]
    sites = ["F7..", "F3..", "Fz..", "F4..", "F8..", "C3..", "Cz..", "C4..", "P3..", "Pz..", "P4.."]
    people = [
        [mne.io.read_raw_edf(path, include=sites, preload=True, verbose="error") for path in own] for own in paths
    ]
    rng, onsets, names = np.random.default_rng(0), 2 + 4.2 * np.arange(26), np.array(["left", "right"])

    def accuracy(order):
        labelled = [[raw.set_annotations(mne.Annotations(onsets, 0, names[order()])) for raw in own] for own in people]
        overrides = ["model=tangent_lr", "protocol=within_subject", "dataset.classes=[left,right]", *QUIET]
        return mibench.run(overrides, data=dict(enumerate(labelled, 1))).metrics["accuracy"]

    balanced, independent = (
        np.mean([accuracy(order) for _ in range(3)])
        for order in (lambda: rng.permutation(26) % 2, lambda: rng.integers(0, 2, 26))
    )
    print(f"balanced {balanced:.3f}, independent {independent:.3f}")
    assert balanced < 0.49 < independent


def test_ten_studies_in_blocks_that_follow_the_advice_are_valid(real_data):
    paths = sorted(real_data.glob("peterson/sub-*/eeg/*run-2_eeg.edf"))
    people = [mne.io.read_raw_edf(path, preload=True, verbose="error") for path in paths]
    rng, scores = np.random.default_rng(0), []
    for _ in range(10):
        for raw in people:
            blocks = np.concatenate([rng.permutation(["left", "right"]) for _ in range(5)])
            raw.set_annotations(mne.Annotations(3 + 5 * np.arange(50), 0, np.repeat(blocks, 5)))
        overrides = ["model=tangent_lr", "protocol=within_subject", "dataset.classes=[left,right]", *QUIET]
        result = mibench.run(overrides, data=dict(enumerate(people, 1))).result
        assert {caveat["code"] for caveat in result["caveats"]} <= {"kept_together", "below_chance"}
        scores.append(result["metrics"]["accuracy"])
    print(f"mean accuracy {np.mean(scores):.3f}")
