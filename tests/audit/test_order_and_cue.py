"""The controls `time_order` and `cue_response`, on simulated recordings."""

import json
from pathlib import Path

import numpy as np
import pytest

from mibench.audit.controls import outcome
from tests.evaluation.judge import recordings as lab
from tests.evaluation.judge.recordings import OWN, PERSONAL
from tests.support import QUICK, audit_of, job_of, mlflow_runs


def audited(*overrides):
    audit = audit_of(job_of(*overrides))
    return {name: outcome(control) for name, control in audit.controls.items()}, audit


def test_one_file_per_class_is_traced_to_its_design_and_not_to_muscle():
    lab.one_file_per_class((1, 2, 3, 4))
    outcomes, audit = audited(*PERSONAL)
    assert (outcomes["time_order"], outcomes["shuffled_labels"]) == ("FLAGGED", "FLAGGED")
    assert audit.controls["high_frequency"]["accuracy"] > 0.8
    assert "ok" not in outcomes.values()
    assert "is invalid" in audit.verdict[0]
    assert "The cause is the design" in audit.verdict[1]
    assert not any("muscle" in sentence or "No control" in sentence for sentence in audit.verdict)


def test_shuffled_folds_gain_from_blocks_that_the_run_keeps_whole():
    for subject in (1, 2):
        lab.blocks_of_markers(subject)
    outcomes, audit = audited(*PERSONAL, "preprocessing.tmax=3")
    control = audit.controls["time_order"]
    assert (outcomes["time_order"], control["held_out"]) == ("FLAGGED", "stretches")
    assert control["shuffled"]["accuracy"] > control["accuracy"] + 0.1
    assert "FLAGGED" not in (outcomes["shuffled_labels"], outcomes["high_frequency"])


@pytest.mark.parametrize("flips", [False, True])
def test_an_effect_that_changes_from_run_to_run_fires_time_order(flips):
    for run, channel in enumerate(["C3", "C4" if flips else "C3"]):
        signals, onsets, y = lab.random_order(run, count=50)
        lab.save_continuous(f"sub-1_run-{run}", lab.plant(signals, onsets, y, channel, lab.rhythm(3)), onsets, y)
    outcomes, audit = audited(*PERSONAL)
    assert (outcomes["time_order"], audit.controls["time_order"]["held_out"]) == ("FLAGGED" if flips else "ok", "runs")


@pytest.mark.parametrize(
    ("channel", "wave", "start", "expected"),
    [
        ("O1", 80 * np.hanning(30), 0.1, "FLAGGED"),
        ("O1", lab.rhythm(3), 0.0, "FLAGGED"),
        ("C3", lab.rhythm(2.5), 0.5, "ok"),
    ],
)
def test_a_response_to_seeing_the_cue_fires_cue_response(channel, wave, start, expected):
    signals, onsets, y = lab.random_order(count=160)
    lab.save_continuous("sub-1", lab.plant(signals, onsets, y, channel, wave, start), onsets, y)
    is_evoked = len(wave) == 30
    outcomes, audit = audited(*OWN, "protocol=within_subject", "model=slow_lda" if is_evoked else "model=csp_lda")
    assert outcomes["cue_response"] == expected
    if is_evoked:
        assert audit.controls["cue_response"]["late"]["accuracy"] < 0.62 < 0.9 < audit.run["accuracy"]


def test_too_few_trials_are_not_called_ok():
    outcomes, _ = audited(*QUICK, "dataset.subjects=1", "dataset.trials=12", "model=csp_lda", "protocol=within_subject")
    assert {outcomes[name] for name in ("gaze_only", "before_cue", "high_frequency", "split_gap")} == {"not tested"}


def test_an_audit_is_logged_to_mlflow_once(cli, ready_store):
    command = ["audit", *QUICK, "model=slow_lda", "dataset.gaze=1", "output_dir=audit"]
    assert cli(*command)[0] == 0
    assert not mlflow_runs(kind="audit")
    assert "audit: uploaded" in cli("upload", "audit")[1]
    assert "already finished" in cli(*command, "mlflow.enabled=true")[1]
    (logged,), audit = mlflow_runs(kind="audit"), json.loads(Path("audit/audit.json").read_text())
    assert logged.data.metrics["gaze_only/accuracy"] == audit["controls"]["gaze_only"]["accuracy"]
    assert (logged.data.tags["control.gaze_only"], logged.data.tags["caveats"]) == ("FLAGGED", "gaze")
    assert cli(*command, "mlflow.enabled=true", "fresh=true")[0] == 0
    assert [run.data.tags["mibench.id"] != audit["id"] for run in mlflow_runs(kind="audit")] == [True]
