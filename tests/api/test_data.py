"""Signals that are passed as `data=` give the same results as their files, in every accepted form."""

import mne
import numpy as np
import pandas as pd
import pytest

import mibench
from tests.api.people import arrays_of, epochs_of, joined, raw_of
from tests.support import QUIET

PEOPLE = (1, 2, 3, 4)
CSP = ["model=csp_lda", "protocol=loso", *QUIET]
NAMES = "dataset.channel_names=[Fp1,Fp2,C3,C4,P7,P8,O1,O2]"


def codes(run):
    return [caveat["code"] for caveat in run.result["caveats"]]


def by_subject():
    return {one: epochs_of(one) for one in PEOPLE}


def stacked():
    X, y = arrays_of(epochs := joined(PEOPLE))
    return X, y, epochs.metadata["subject"].to_numpy()


def from_files(folder):
    for one in PEOPLE:
        epochs_of(one).save(folder / f"sub-{one}-epo.fif", fmt="double", verbose="error")
    return mibench.run(*CSP, "dataset=recordings", f"dataset.root={folder}")


def test_every_form_gives_the_predictions_of_the_saved_files(tmp_path):
    (tmp_path / "files").mkdir()
    expected = from_files(tmp_path / "files").predictions
    X, y, subjects = stacked()
    of_arrays, ch_names = ["dataset.sfreq=160", NAMES], epochs_of(1).ch_names
    forms = {
        "dict": (by_subject(), []),
        "not loaded": ({one: epochs_of(one, preload=False) for one in PEOPLE}, []),
        "metadata": (joined(PEOPLE), []),
        "list": (list(by_subject().values()), []),
        "triple": ((X, y, subjects), of_arrays),
        "triple in a list, with lists": ([X, list(y), list(subjects)], of_arrays),
        "volts": ((X * 1e-6, y, subjects), of_arrays),
        "as MOABB gives it": ((X, pd.Series(y), pd.DataFrame({"subject": subjects, "session": 1})), of_arrays),
        "as MOABB gives Epochs": ((joined(PEOPLE), y, pd.DataFrame({"subject": subjects})), []),
        "variables": ({"X": X, "y": y, "subject": subjects, "sfreq": 160, "ch_names": ch_names}, []),
        "pairs by subject": ({one: arrays_of(epochs_of(one)) for one in PEOPLE}, of_arrays),
    }
    assert (expected.label == expected.predicted).mean() > 0.8
    for name, (data, overrides) in forms.items():
        found = mibench.run(*CSP, *overrides, data=data).predictions
        pd.testing.assert_frame_equal(found, expected, atol=1e-4, obj=name)


def test_raw_gives_the_predictions_of_the_simulation_itself():
    simulated = mibench.run(
        *CSP, "dataset.subjects=1-4", "dataset.sessions=1", "dataset.trials=30", "dataset.n_chans=8"
    )
    raws = {one: raw_of(one) for one in PEOPLE}
    before = raws[1].get_data()
    in_memory = mibench.run(*CSP, "dataset.classes=[left_hand,right_hand]", data=raws)
    pd.testing.assert_frame_equal(in_memory.predictions, simulated.predictions, atol=1e-4)
    np.testing.assert_array_equal(raws[1].get_data(), before)


def test_a_result_is_reused_only_for_data_with_the_same_content():
    data = by_subject()
    before, first = data[1].get_data(), mibench.run(*CSP, data=data)
    np.testing.assert_array_equal(data[1].get_data(), before)
    assert mibench.run(*CSP, data=by_subject()).result == first.result
    assert first.result["command"].startswith("mibench.run('dataset=recordings', 'model=csp_lda'")

    changed_sample, relabelled, shifted = epochs_of(1), epochs_of(1), epochs_of(1).shift_time(-0.5)
    changed_sample._data[5, 2, 100] += 1e-6
    relabelled.events[0, 2] = 10 - relabelled.events[0, 2]
    others = [data | {1: changed_sample}, data | {1: relabelled}, data | {1: data[2], 2: data[1]}, data | {1: shifted}]
    assert len({first.path, *(mibench.run(*CSP, data=one).path for one in others)}) == 5


def test_compare_keeps_other_signals_apart_though_their_labels_agree(cli):
    X, y, subjects = stacked()
    for signals, model in ((X, "csp_lda"), (X, "tangent_lr"), (X[..., ::-1], "csp_lda")):
        mibench.run(*CSP[1:], f"model={model}", "dataset.sfreq=160", data=(signals, y, subjects))
    status, printed = cli("compare", "runs")
    assert (status, "Group 2 of 2, recordings: 120 trials" in printed) == (0, True), printed


def test_dicts_name_subjects_sessions_and_runs_and_a_list_under_a_name_is_runs():
    a, b, c, d = by_subject().values()
    run = mibench.run(*CSP, data={"anna": {"mon": {"r7": a}, "tue": b}, "ben": [c, d]})
    found = set(map(tuple, run.predictions[["subject", "session", "run"]].to_numpy()))
    assert found == {("anna", "mon", "r7"), ("anna", "tue", "1"), ("ben", "1", "1"), ("ben", "1", "2")}
    assert "guessed_subjects" not in codes(run)


def test_dict_keys_are_sessions_when_the_metadata_names_the_subjects():
    halves = {"first": joined(PEOPLE)[::2], "second": joined(PEOPLE)[1::2]}
    table = mibench.run(*CSP, data=halves).predictions
    assert (set(table.subject), set(table.session)) == (set("1234"), {"first", "second"})


def test_guessed_subjects_eye_movements_and_overlapping_trials_get_caveats():
    assert "guessed_subjects" in codes(mibench.run(*CSP, data=list(by_subject().values())))
    with_gaze = {one: epochs_of(one, gaze=1) for one in PEOPLE}
    assert "gaze" in codes(mibench.run("model=slow_lda", "protocol=loso", *QUIET, data=with_gaze))
    X, y = arrays_of(epochs_of(1))
    crops = np.concatenate([X[..., start : start + 480] for start in (0, 80, 160)])
    run = mibench.run("model=csp_lda", "protocol=kfold", "dataset.sfreq=160", *QUIET, data=(crops, np.tile(y, 3)))
    assert "kept_together" in codes(run)
    assert any("names no subject" in note for note in run.result["notes"])


def test_dataset_keys_select_subjects_labels_and_channels():
    epochs = joined(PEOPLE)
    epochs.metadata["side"] = np.where(epochs.events[:, 2] == 7, "L", "R")
    run = mibench.run(*CSP, "dataset.subjects=2-4", "dataset.events=side", "dataset.channels=[C3,C4]", data=epochs)
    assert (run.result["classes"], run.result["data"]["subjects"]) == (["L", "R"], ["2", "3", "4"])
    assert run.result["data"]["channels"] == ["C3", "C4"]


@pytest.mark.slow
def test_a_sweep_in_workers_and_a_trained_model_that_then_reads_files(tmp_path):
    networks = ["model=convnet_luelm", "trainer.max_epochs=1", "protocol.folds=2", "jobs=2", "mlflow.enabled=false"]
    sweep = mibench.sweep(*networks, "model.neurons=20,30", data=by_subject())
    assert ([run.result["n_trials"] for run in sweep.runs], sweep.failures) == ([120, 120], {})

    model = mibench.train("model=csp_lda", data=by_subject())
    raw_of(5).save(tmp_path / "new_raw.fif", verbose="error")
    table = mibench.load_model(model.path).predict(tmp_path / "new_raw.fif")
    assert (table.label == table.predicted).mean() > 0.8


def wrong_data():
    epochs = epochs_of(1)
    X, y = arrays_of(epochs)
    return [
        (X, [], "array without labels"),
        ("my_eeg", [], "dataset.root=my_eeg"),
        ({}, [], "is empty"),
        (3, [], "of type int"),
        ((X, y), [], "dataset.sfreq"),
        ((X, y[:-1]), ["dataset.sfreq=160"], "29 labels"),
        ((epochs, y[:-1]), [], "29 labels"),
        ((X, y, [1, 2]), ["dataset.sfreq=160"], "not one per trial"),
        ((X, y, [1.0] * 29 + [np.nan]), ["dataset.sfreq=160"], "no subject"),
        ((X, y, pd.DataFrame({"who": y})), ["dataset.sfreq=160"], "no column named"),
        (([X[0], X[1, :, :99]], ["a", "b"]), ["dataset.sfreq=160"], "differ in shape"),
        ({"train": epochs, "test": epochs_of(2)}, [], "no person"),
        ({1: epochs, 2: epochs.copy()}, [], "same recording twice"),
        (epochs, [], "dict by subject"),
        (raw_of(1), [], "dataset.classes"),
        (epochs, ["dataset=eegmmi"], "Leave out dataset=eegmmi"),
        (epochs, ["dataset.root=."], "Leave one of them out"),
        ({1: epochs, 2: epochs_of(2)}, ["dataset.subjects=9"], "no subject 9"),
    ]


def test_wrong_data_is_refused_with_the_fix_and_leaves_no_folder(tmp_path):
    for data, overrides, advice in wrong_data():
        with pytest.raises(mibench.InputError, match=advice):
            mibench.run(*CSP, *overrides, data=data)
    with pytest.raises(mibench.InputError, match="data="):
        mibench.run("model=csp_lda", epochs_of(1))
    assert not (tmp_path / "runs").exists()


def test_a_notebook_shows_the_score_and_its_caveats_and_escapes_names():
    epochs = epochs_of(1, gaze=1)
    hostile = mne.EpochsArray(epochs.get_data(), epochs.info, epochs.events, 0, epochs.event_id, verbose="error")
    run = mibench.run("model=slow_lda", "protocol=loso", *QUIET, data={"<b>x": hostile, "y": epochs_of(2, gaze=1)})
    shown = run._repr_html_()
    assert f"<td>{run.metrics['accuracy']:.3f}</td>" in shown
    assert "Caution (gaze)" in shown
    assert f"folds, {run.config['choices']['protocol']}" in shown
    assert "&lt;b&gt;x" in shown
    assert not any(tag in shown for tag in ("<b>", "<script", "<style"))
