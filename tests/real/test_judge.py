"""The judge on real EEG: it marks designs with no class effect, and leaves sound ones as they are."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from mibench.runs.design import judge_design
from tests.support import design_of, judgement_of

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
    assert [(caveat.code, caveat.severity) for caveat in judgement.caveats] == [("class_follows_run", "caution")]
    assert judgement.chance == pytest.approx(chance, abs=0.01)


def test_the_first_null_experiments_end_with_few_false_scores(real_data):
    """One of each design. A true 95% interval is above chance in one of 40, so one false score is allowed."""
    script = Path(__file__).parents[2] / "scripts/nulls/run.py"
    done = subprocess.run(
        [sys.executable, script, real_data, "--count=14", "--most=0.075"], capture_output=True, text=True
    )
    print(done.stdout)
    assert done.returncode == 0, done.stderr
    assert " of 14 have an unmarked interval" in done.stdout
