from dataclasses import replace

import pytest
from msgspec.structs import asdict

from mibench.audit.controls import outcome
from mibench.core.components import Component
from tests.support import audit_of, job_of

SMALL = ["dataset.subjects=1-4", "dataset.sessions=1", "dataset.n_chans=8", "dataset.sfreq=128", "jobs=1"]
SMALL += ["dataset.trials=30", "protocol.folds=2", "preprocessing.tmax=2"]


def findings_of(*overrides):
    return asdict(audit_of(job_of(*SMALL, *overrides)))


def findings_on_noise(*overrides, **dataset):
    job = job_of("model=slow_lda", "jobs=1", *overrides)
    noise, model = Component("tests.audit.planted.Noise", dataset), Component("tests.audit.planted.nearest_neighbour")
    job.config = replace(job.config, dataset=noise, model=model)
    return asdict(audit_of(job))


def flags(findings):
    return {name for name, control in findings["controls"].items() if control["flagged"]}


def strongest(findings, kind):
    parts = findings["relevance"][kind]
    return max(parts, key=lambda name: parts[name]["lost"])


@pytest.mark.slow
def test_clean_data_seldom_raises_a_flag():
    audits = [findings_of("model=csp_lda", f"seed={seed}", f"dataset.seed={seed}") for seed in range(20)]
    print(f"{sum(bool(flags(findings)) for findings in audits)} of 20 seeds raise a flag")
    assert sum(bool(flags(findings)) for findings in audits) <= 2
    assert not any("skipped" in control for control in audits[0]["controls"].values())
    assert all(findings["controls"]["rhythm_only"]["accuracy"] > 0.8 for findings in audits)
    assert {strongest(findings, "regions") for findings in audits} <= {"left central", "right central"}
    assert {strongest(findings, "bands") for findings in audits} <= {"8-13 Hz", "13-30 Hz"}


@pytest.mark.parametrize(
    ("setting", "control"),
    [("gaze=0.5", "gaze_only"), ("anticipation=0.5", "before_cue"), ("muscle=0.5", "high_frequency")],
)
def test_a_planted_fault_fires_its_control_and_no_other(setting, control):
    assert flags(findings_of("model=csp_lda", "dataset.n_chans=19", f"dataset.{setting}")) == {control}


def test_a_score_made_of_gaze_is_traced_to_the_eyes():
    findings = findings_of("model=slow_lda", "dataset.effect=0", "dataset.gaze=1")
    assert flags(findings) == {"gaze_only", "rhythm_only"}
    assert strongest(findings, "bands") == "0-4 Hz"
    assert "The model does use 0-4 Hz" in " ".join(findings["verdict"])


def test_a_model_that_filters_gaze_out_is_not_accused_of_using_it():
    verdict = " ".join(findings_of("model=csp_lda", "dataset.gaze=1")["verdict"])
    assert "loses almost no accuracy without 0-4 Hz" in verdict


def test_the_rhythm_probe_adapts_to_each_subject_where_the_run_does():
    rhythm = findings_of("model=csp_lda", "preprocessing.align=euclidean")["controls"]["rhythm_only"]
    assert rhythm["model"].endswith("centred per session")
    assert rhythm["accuracy"] > 0.9


def test_a_zero_phase_filter_does_not_make_the_class_readable_before_the_cue():
    assert flags(findings_of("model=slow_lda", "dataset.gaze=3", "preprocessing.l_freq=0.3")) == {"gaze_only"}


def test_split_windows_fire_shuffled_labels_and_split_gap():
    windows = ["protocol=kfold", "protocol.folds=3", "preprocessing.window=1", "preprocessing.stride=0.25"]
    leaky = findings_on_noise(*windows, "protocol.split_windows=true", fault="fingerprint")
    assert {"shuffled_labels", "split_gap"} <= flags(leaky)
    assert leaky["controls"]["split_gap"]["gap"] > 0.3
    honest = findings_on_noise(*windows, fault="fingerprint")
    assert not flags(honest)
    assert honest["controls"]["split_gap"]["splits"]["random_windows"]["accuracy"] > 0.9


def test_subjects_with_uneven_classes_raise_chance_for_every_control():
    findings = findings_on_noise("protocol=kfold", "protocol.folds=3", fault="uneven")
    shuffled = findings["controls"]["shuffled_labels"]
    assert shuffled["accuracy"] > 0.7
    assert (findings["run"]["chance"], shuffled["chance"], shuffled["flagged"]) == (0.9, 0.9, False)


def test_a_personal_pattern_fires_split_gap_when_pooled_but_not_within_subject():
    pooled = findings_on_noise("protocol=kfold", "protocol.folds=3", fault="personal")
    assert "split_gap" in flags(pooled)
    assert "shuffled_labels" not in flags(pooled)
    personal = findings_on_noise("protocol=within_subject", "protocol.folds=2", fault="personal")
    assert "split_gap" not in flags(personal)
    assert personal["controls"]["split_gap"]["gap"] > 0.3


@pytest.mark.parametrize(
    ("dataset", "reasons"),
    [
        ({}, {"before_cue": "before the cue"}),
        ({"sfreq": 64.0}, {"before_cue": "before the cue", "high_frequency": "64 Hz is too low"}),
        ({"names": ["x", "y"]}, {"before_cue": "cue", "gaze_only": "no EOG", "rhythm_only": "motor cortex"}),
        ({"names": ["EOG1", "C3"]}, {"before_cue": "cue"}),
        ({"fault": "filtered"}, {"before_cue": "cue", "gaze_only": "filtered", "high_frequency": "filtered"}),
    ],
)
def test_a_control_that_the_data_does_not_allow_says_why(dataset, reasons):
    findings = findings_on_noise("protocol=kfold", "protocol.folds=3", n_subjects=1, **dataset)
    skipped = {name: control["skipped"] for name, control in findings["controls"].items() if "skipped" in control}
    reasons = reasons | {"time_order": "no times"}
    assert skipped.keys() == reasons.keys()
    assert outcome(findings["controls"]["split_gap"]) == "not tested"
    assert all(words in skipped[name] for name, words in reasons.items())
    assert findings["controls"]["split_gap"]["splits"]["unseen_subjects"] == {"skipped": "The data has one subject."}
    assert "does not allow" in findings["verdict"][-1]
