"""Whole runs on simulated recordings that drift. Unless an effect is planted, any score above chance is false."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import mibench
from mibench.preprocessing.filter_chain import filter_reach
from mibench.preprocessing.filters import butterworth_sections, zero_phase
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from tests.evaluation.judge import recordings as lab
from tests.evaluation.judge.recordings import OWN, PERSONAL, codes, text_of
from tests.support import QUICK, judgement_of


def is_above_chance(run):
    return run.metrics["accuracy_low"] > run.result["chance"]


def judged(*overrides):
    """Return the severity of each caveat of the design, by its code."""
    return {caveat.code: caveat.severity for caveat in judgement_of(*overrides).caveats}


def test_a_randomised_design_has_no_caveat():
    result = mibench.run(*QUICK, "model=slow_lda").result
    assert (result["caveats"], result["warnings"], result["leaky"], result["chance"]) == ([], [], False, 0.5)


def test_one_file_per_class_is_invalid_and_says_how_to_record():
    lab.one_file_per_class()
    run = mibench.run(PERSONAL)
    assert run.metrics["accuracy"] > 0.8
    assert (codes(run.result, "invalid"), run.result["leaky"], run.result["chance"]) == ({"block_split"}, True, 1)
    assert "random order within each run" in text_of(run.result, "block_split")
    assert run.result["warnings"] == [caveat["text"] for caveat in run.result["caveats"]]


def test_an_order_that_all_subjects_share_is_invalid_for_unseen_subjects_too():
    lab.one_file_per_class(range(1, 5))
    assert judged(*OWN, "model=csp_lda", "protocol=loso")["class_follows_time"] == "invalid"


def test_a_counterbalanced_order_is_valid_for_unseen_subjects():
    lab.one_file_per_class(range(1, 5), swapped=(2, 4))
    assert judged(*OWN, "model=csp_lda", "protocol=loso") == {"kept_together": "caution"}


def test_shuffled_crops_stay_with_their_trial_in_test_and_validation():
    trial, step = np.divmod(np.random.default_rng(0).permutation(150), 5)
    lab.save_epochs("sub-1", lab.cut(lab.drifting(185, 0), 6 * trial + 0.25 * step, 3), trial % 2)
    run = mibench.run(PERSONAL)
    assert (codes(run.result), is_above_chance(run)) == ({"kept_together"}, False)
    for table in (run.predictions, pd.read_csv(run.path / "validation.csv")):
        assert set(table.groupby([trial[table.trial - 1], "fold"]).size()) == {5}
    assert run.predictions.block.nunique() == 30


@pytest.mark.parametrize("effect", [0, 40])
def test_blocks_are_held_out_whole_and_a_planted_effect_is_still_found(effect):
    blocks = lab.blocks_of_markers(effect=effect)
    run = mibench.run(PERSONAL, "preprocessing.tmax=1")
    assert (codes(run.result), is_above_chance(run)) == ({"kept_together"}, bool(effect))
    assert set(run.predictions.groupby(blocks[run.predictions.trial - 1]).fold.nunique()) == {1}


def test_windows_of_one_long_trial_per_class_still_give_a_leaky_score():
    lab.save_continuous("sub-1", lab.drifting(70, 0), [1, 35], np.arange(2))
    windows = ["preprocessing.tmax=30", "preprocessing.window=1", "protocol.split_windows=true"]
    assert codes(mibench.run(*OWN, "model=slow_lda", "protocol=kfold", *windows).result) == {"split_windows"}


def test_trials_that_bridge_a_cut_are_listed_as_dropped():
    lab.save_continuous("sub-1", *lab.random_order(count=60))
    assert judged(*PERSONAL) == {}
    result = mibench.run(PERSONAL, "preprocessing.tmax=7").result
    assert {trial["reason"] for trial in result["dropped"]} == {"shares samples with trials on both sides of a split"}
    assert result["n_trials"] + len(result["dropped"]) == 60
    assert f"leaves out {len(result['dropped'])} trials" in text_of(result, "kept_together")


@pytest.mark.parametrize(
    ("drift", "key", "expected"),
    [
        (0.5, "false", {"block_split": "invalid"}),
        (0.5, "true", {"sorted_by_class": "caution"}),
        (0.0, "false", {"sorted_by_class": "caution"}),
    ],
)
def test_epochs_stored_class_by_class_are_invalid_if_they_drift_unless_declared_as_sorted(drift, key, expected):
    lab.save_epochs("sub-1", lab.cut(lab.drifting(165, 0, drift), 4 * np.arange(40), 3), np.arange(40) // 20)
    assert judged(*PERSONAL, f"dataset.sorted_by_class={key}") == expected


def test_mnes_default_event_times_are_not_taken_for_overlaps(tmp_path):
    import mne

    signals, onsets, y = lab.random_order()
    events = np.column_stack([np.arange(40), np.zeros(40, int), y + 1])
    info = mne.create_info(lab.NAMES, lab.SFREQ, "eeg")
    epochs = mne.EpochsArray(lab.cut(signals, onsets, 3) * 1e-6, info, events, event_id={"left": 1, "right": 2})
    (tmp_path / "data").mkdir()
    epochs.save("data/sub-1-epo.fif")
    assert judged(*PERSONAL) == {}


@pytest.mark.parametrize(
    ("low", "high", "order"), [(0.5, None, 4), (0.1, 40, 4), (8, 30, 4), (None, 5, 2), (30, None, 3)]
)
@pytest.mark.parametrize("share", [0.01, 0.05])
def test_a_filters_reach_is_that_of_the_real_filter(low, high, order, share):
    middle = 160 * 100
    response = zero_phase(butterworth_sections(160, low, high, order), (np.arange(2 * middle) >= middle) * 1.0)
    measured = (middle - np.flatnonzero(np.abs(response) > share)[0]) / 160
    preprocessing = PreprocessingConfig(l_freq=low, h_freq=high, order=order)
    assert filter_reach(preprocessing, 160, share) == pytest.approx(measured, abs=1.5 / 160)
    assert filter_reach(replace(preprocessing, causal=True), 160, share) == 0


def test_a_zero_phase_filter_brings_what_follows_the_cue_into_the_time_before_it():
    signals, onsets, y = lab.random_order(count=60, spacing=8)
    lab.save_continuous("sub-1", lab.plant(signals, onsets, y, "C3", np.full(2 * lab.SFREQ, 200), 0.1), onsets, y)
    before = [*OWN, "protocol=within_subject", "model=slow_lda", "preprocessing.l_freq=0.5"]
    before += ["preprocessing.tmin=-1", "preprocessing.tmax=0"]
    smeared, causal = mibench.run(before), mibench.run(before, "preprocessing.causal=true")
    assert (codes(smeared.result, "invalid"), smeared.metrics["accuracy"] > 0.9) == ({"filter_reach"}, True)
    assert (codes(causal.result), is_above_chance(causal)) == (set(), False)
    assert judged(*before, "preprocessing.tmax=0.5") == {"filter_reach": "caution"}
    assert judged(*before, "preprocessing.tmin=0", "preprocessing.tmax=4") == {}


@pytest.mark.parametrize(
    ("overrides", "is_flagged", "is_measured"),
    [
        ("model=slow_lda dataset.gaze=1", True, True),
        ("model=slow_lda dataset.gaze=1 dataset.channels=[C3,C4]", True, True),
        ("model=ensemble dataset.gaze=1", True, True),
        ("model=slow_lda", False, True),
        ("model=csp_lda dataset.gaze=1", False, False),
        ("model=ensemble model.members=[csp_lda,fbcsp] dataset.gaze=1", False, False),
    ],
)
def test_gaze_is_measured_where_the_model_is_given_slow_potentials(overrides, is_flagged, is_measured):
    judgement = judgement_of(*QUICK, *overrides.split())
    assert [caveat.code for caveat in judgement.caveats] == ["gaze"][:is_flagged]
    assert (judgement.gaze_accuracy is not None) == is_measured


def test_gaze_is_measured_from_eog_even_when_it_is_not_among_the_trials_channels():
    signals, onsets, y = lab.random_order()
    lab.save_continuous("sub-1", lab.plant(signals, onsets, y, "F7", np.full(3 * lab.SFREQ, 80), 0.3), onsets, y)
    slow = [*OWN, "model=slow_lda", "protocol=within_subject"]
    assert judged(*slow, "dataset.channel_names={F7:hEOG,F8:T8}") == {"gaze": "caution"}
    unnamed = judgement_of(*slow, "dataset.channel_names={F7:A,F8:B}")
    assert (unnamed.caveats, "Gaze was not measured" in unnamed.notes[0]) == ([], True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    [
        "optimizer.lr=1e-7",
        "optimizer.lr=1",
        "optimizer=sgdm optimizer.lr=0.001",
        "optimizer=gd",
        "trainer.max_epochs=1",
    ],
)
def test_the_caveat_on_a_network_that_did_not_learn_names_overrides_that_help(fault):
    given = [*QUICK, "dataset.trials=40", "dataset.gaze=1", "model=convnet", "protocol=holdout", *fault.split()]
    stalled = mibench.run(given)
    assert text_of(stalled.result, "untrained").startswith("The network did not learn: ")
    advice = re.search(r"Try (.*)\.$", text_of(stalled.result, "untrained"))[1].split()
    helped = mibench.run(given, advice)
    assert "untrained" not in codes(helped.result)
    assert helped.metrics["accuracy"] > 0.9 > stalled.metrics["accuracy"]
