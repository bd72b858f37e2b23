"""The score of `mibench predict`, and the recordings that a saved model knows. All signals are simulated."""

import json
import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy.signal import butter, resample_poly, sosfiltfilt
from scipy.stats import binomtest

import mibench
from mibench.data.simulated import Simulated
from tests.deployment.people import TRAINING, new_person, swapped, write
from tests.evaluation.judge import recordings as lab
from tests.support import QUIET, read_rows

CSP, CAUSAL = ["model=csp_lda", *QUIET], "preprocessing.causal=true"


def recordings(subjects):
    return list(Simulated(subjects=subjects, sessions=1, trials=24, n_chans=8).recordings())


def converted(recording):
    """Return the recording filtered, re-referenced, resampled, and without its first 30 s."""
    signals = sosfiltfilt(butter(4, [2, 40], "band", fs=160, output="sos"), recording.signals[:, 30 * 160 :])
    events = tuple(replace(cue, onset=cue.onset - 30) for cue in recording.events if cue.onset > 33)
    signals = resample_poly(signals - signals.mean(axis=0), 5, 4, axis=1)
    return replace(recording, signals=signals, sfreq=200, events=events)


def save(folder, some):
    Path(folder).mkdir(exist_ok=True)
    return [write(f"{folder}/sub-{one.subject}_raw.fif", one) for one in some]


def as_epochs(path):
    raw = mne.io.read_raw_fif(path, verbose="error")
    events, names = mne.events_from_annotations(raw, verbose="error")
    return mne.Epochs(raw, events, names, tmin=-1, tmax=4, baseline=None, preload=True, verbose="error")


def test_a_model_of_signals_in_memory_knows_the_files_that_they_came_from(cli):
    files = save("people", recordings("1-4"))
    model = mibench.train(CSP, CAUSAL, "output_dir=model", data={n: as_epochs(files[n]) for n in range(3)})
    for sliding in (False, True):
        table = model.predict("people", sliding=sliding, step=0.5)
        assert table.trained_on.equals(table.subject != "4")
        assert list(table.attrs["score"]["subjects"]) == ["4"]
    assert table.attrs["cues"]["n_cues"] == 24
    assert model.predict(files[0]).attrs["score"] is None
    printed = cli("calibrate", "model", files[0])[1]
    assert "INVALID (trained_on)" in printed
    assert "beats chance" not in printed


def test_a_model_knows_converted_copies_of_its_training_and_calibration_files_and_holds_no_signal():
    model = mibench.train(CSP, TRAINING[:-1]).calibrate(write("own_raw.fif", new_person()))
    save("copies", map(converted, [*recordings("4-6"), new_person()]))
    table = model.predict("copies")
    assert table.trained_on.equals(table.subject != "6")
    assert not model.predict(write("later_raw.fif", new_person(2))).attrs["score"]["caveats"]
    # Two windows of 56 bytes for each of the 144 trials, whose signals have over 18,000 bytes each.
    assert sorted((array.dtype.name, array.shape) for array in np.load(model.path / "signatures.npz").values())[:2] == [
        ("int64", (144,)),
        ("uint8", (144, 2, 56)),
    ]


def test_a_folds_model_knows_only_its_own_training_subjects():
    run = mibench.run(CSP, TRAINING[:-1], "keep_models=true")
    save("copies", map(converted, recordings("1-5")))
    tested = set(run.predictions.query("fold == 1").subject.astype(str))
    assert set(run.model(1).predict("copies").attrs["score"]["subjects"]) == tested


@pytest.mark.slow
def test_starting_weights_are_invalid_on_converted_copies_and_pass_their_trials_on():
    network = ["model=eegnet", "trainer.max_epochs=1", "preprocessing.tmax=3", "preprocessing.sfreq=80", *QUIET]
    mibench.train(network, TRAINING[:-1], "output_dir=first")
    save("copies", [replace(converted(one), subject=f"x{one.subject}") for one in recordings("5-7")])
    own = ["dataset=recordings", "dataset.root=copies", "dataset.classes=[left_hand,right_hand]", "trainer.init=first"]
    assert "test subject x5," in lab.text_of(mibench.run(network, own, "protocol=loso").result, "trained_on")
    second = mibench.train(network, own, "dataset.subjects=[x6,x7]")
    save("all", recordings("5-8"))
    assert list(second.predict("all").attrs["score"]["subjects"]) == ["8"]


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(b"PK")])
def test_a_model_without_its_signatures_says_so_beside_the_score(cli, damage):
    damage(mibench.train(CSP, TRAINING[:-1], "output_dir=model").path / "signatures.npz")
    score = mibench.load_model("model").predict(write("new_raw.fif", new_person())).attrs["score"]
    assert lab.codes(score) == {"unknown_training"}
    assert "Caution (unknown_training)" in cli("calibrate", "model", "new_raw.fif")[1]


def test_the_score_of_skewed_files_has_their_chance_an_interval_and_each_subject(cli):
    def save_people(subjects):
        for subject in subjects:
            signals, onsets, _ = lab.random_order(subject)
            lab.save_continuous(
                f"sub-{subject}", signals, onsets, (np.random.default_rng(subject).permutation(40) < 8) * 1
            )

    save_people((1, 2))
    mibench.train(lab.OWN, "model=tangent_lr", "output_dir=model")
    shutil.rmtree("data")
    save_people((3, 4, 5, 6))
    printed = " ".join(cli("predict", "model", "data", "--output", "out.csv")[1].split())
    rows, result = read_rows("out.csv"), mibench.load_run("out-score").result
    assert result["chance"] == 0.8
    assert result["metrics"]["accuracy"] == np.mean([row["label"] == row["predicted"] for row in rows])
    assert "{accuracy:.3f} {accuracy_low:.3f}-{accuracy_high:.3f} 0.800".format_map(result["metrics"]) in printed
    for subject, scores in result["subjects"].items():
        n_right = sum(row["label"] == row["predicted"] for row in rows if row["subject"] == subject)
        exact = binomtest(n_right, 40).proportion_ci()
        assert (scores["accuracy_low"], scores["accuracy_high"]) == pytest.approx(exact, abs=0.02)
        assert f"{subject} 40 {n_right / 40:.3f}" in printed


def test_the_score_is_judged(cli):
    mibench.train(CSP, TRAINING[:-1], "output_dir=model")
    assert "Caution (below_chance)" in cli("predict", "model", write("a_raw.fif", swapped(recordings("9")[0])))[1]
    lab.one_file_per_class(subjects=(1, 2, 3))
    mibench.train(lab.OWN, "model=tangent_lr", "dataset.subjects=1", "output_dir=blocks")
    printed = cli("predict", "blocks", "data", "dataset.subjects=2-3")[1]
    assert "[INVALID] Accuracy on the 60 labelled cues" in printed
    assert "4 blocks of one class" in printed
    assert "Caution (invalid_training)" in printed
    assert "Caution (one_class)" in cli("predict", "blocks", "data/sub-2_run-1_raw.fif")[1]


def test_a_recording_that_is_given_twice_is_scored_once_and_cannot_calibrate():
    model, person = mibench.train(CSP, TRAINING[:-1], CAUSAL), new_person()
    files = write("a_raw.fif", person), write("b_raw.fif", converted(person)), write("c_raw.fif", new_person(2))
    table = model.predict(*files)
    assert (len(table), table.attrs["score"]["n_trials"]) == (48 + len(converted(person).cues), 48)
    assert model.predict(*files, sliding=True, step=1).attrs["cues"]["n_cues"] == 48
    with pytest.raises(mibench.InputError, match=r"b_raw\.fif has the same signal as a_raw\.fif"):
        model.calibrate(*files)


def test_the_sliding_score_takes_the_last_decision_of_each_trial():
    model, person = mibench.train(CSP, TRAINING[:-1], CAUSAL, "dataset.effect=0.1"), new_person(effect=0.1)
    table = model.predict(write("a_raw.fif", person), sliding=True, step=0.25)
    last = [table[table.time <= cue.onset + 4.1].predicted.iloc[-1] == cue.label for cue in person.cues]
    assert table.attrs["score"]["metrics"]["accuracy"] == np.mean(last) < 1


def test_the_score_is_not_copied_by_each_operation_on_the_table_and_is_pickled_as_a_plain_dictionary():
    table = mibench.train(CSP, TRAINING[:-1]).predict(write("a_raw.fif", new_person()))
    assert table.head().attrs["score"] is table.attrs["score"]
    assert b"mibench._api" not in pickle.dumps(table)
    assert json.loads(json.dumps(table.attrs["score"]))["n_trials"] == 24


def test_compare_and_report_take_the_scores_and_a_run_on_the_same_files(cli):
    save("new", recordings("6-10"))
    for name in ("csp_lda", "tangent_lr"):
        mibench.train(f"model={name}", QUIET, TRAINING[:-1], CAUSAL, f"output_dir={name}")
        assert cli("predict", name, "new", "--output", f"{name}.csv")[0] == 0
    cli("predict", "csp_lda", "new", "--sliding", "--step", "1", "--output", "sliding.csv")
    mibench.run(
        CSP, "dataset=recordings", "dataset.root=new", "dataset.classes=[left_hand,right_hand]", "output_dir=run"
    )
    assert cli("compare", "csp_lda.csv", "tangent_lr-score", "sliding.csv", "run", "output_dir=compared")[0] == 0
    record = json.loads(Path("compared/compare.json").read_text())
    assert [(row["group"], row["n_trials"]) for row in record["runs"]] == [(1, 120)] * 4
    assert len(record["pairs"]) == 6
    assert cli("report", "sliding.csv")[0] == 0
    assert "last decision in each trial" in Path("sliding-score/report.html").read_text()


def test_the_scores_folder_follows_its_predictions_and_replaces_nothing_else(cli):
    mibench.train(CSP, TRAINING[:-1], "output_dir=model")
    known, new = save("files", recordings("5-6"))
    for _ in range(2):
        assert cli("predict", "model", new, "-o", "out.csv")[0] == 0
    assert cli("predict", "model", known, "-o", "out.csv")[0] == 0
    assert not Path("out-score").exists()
    status, printed = cli("compare", "out.csv")
    assert (status, "has no score" in printed) == (2, True)
    mibench.run(CSP, TRAINING[:-1], "output_dir=out-score")
    status, printed = cli("predict", "model", new, "-o", "out.csv")
    assert (status, "did not write it" in printed) == (2, True)
    assert mibench.load_run("out-score").result["n_trials"] == 120


def test_the_score_says_that_it_lacks_the_models_own_metrics(cli):
    metric = ["metrics=bits_per_minute", "metrics.bits_per_minute.seconds_per_trial=7"]
    mibench.train(CSP, TRAINING[:-1], metric, "output_dir=model")
    assert "not the model's own: bits_per_minute" in cli("predict", "model", write("a_raw.fif", new_person()))[1]
