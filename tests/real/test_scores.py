"""The headline figures, on the real recordings."""

import numpy as np
import pytest
from scipy.signal import resample

import mibench
from mibench.config import catalog
from mibench.data.eegmmi import Eegmmi
from tests.data.writers import Sample, openbci_text
from tests.support import QUIET

OPENBCI = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]


def eegmmi(real_data):
    return ["dataset=eegmmi", f"dataset.root={real_data}/eegmmi", *QUIET]


def eegmmi16(real_data):
    return [
        "dataset=recordings",
        f"dataset.root={real_data}/eegmmi16",
        "dataset.classes=[left_hand,right_hand]",
        *QUIET,
    ]


def test_the_main_job(real_data):
    run = mibench.run("model=convnet_luelm", *eegmmi(real_data), "dataset.subjects=1-20")
    assert np.sum(run.result["confusion_matrix"], axis=1).tolist() == [455, 445]
    assert run.metrics["accuracy"] >= 0.78


def test_sgdm_learns_as_typed(real_data):
    run = mibench.run("model=convnet", "optimizer=sgdm", *eegmmi(real_data), "dataset.subjects=1-20")
    assert run.metrics["accuracy"] >= 0.76


def test_csp_lda_matches_moabb(real_data):
    run = mibench.run("model=csp_lda", "preprocessing=mu_beta", "protocol=loso", *eegmmi(real_data))
    assert run.metrics["subject_mean_auc"] == pytest.approx(0.682, abs=0.01)
    assert [run.result["subjects"][subject]["auc"] for subject in "123"] == pytest.approx(
        [0.791, 0.824, 0.429], abs=0.02
    )


def test_a_labs_own_folder(real_data):
    run = mibench.run(*eegmmi16(real_data))
    assert (run.result["n_subjects"], run.result["n_trials"] + len(run.result["dropped"])) == (48, 2160)
    assert run.metrics["accuracy"] >= 0.78


def test_graz_across_sessions(real_data):
    sessions = ["protocol=cross_session", "protocol.test_sessions=4-5"]
    run = mibench.run("model=csp_lda", "dataset=recordings", f"dataset.root={real_data}/graz2b", *sessions, *QUIET)
    assert (run.result["n_trials"], run.metrics["accuracy"] >= 0.71) == (9 * 240, True)


def test_physionets_runs_of_another_task_are_left_out_and_not_relabelled(cli, real_data):
    model = mibench.train("model=csp_lda", *eegmmi(real_data), "dataset.subjects=1-4")
    folder, advice = real_data / "eegmmi" / "S007", "dataset.runs=[4,8,12]"  # It also has run 6, of fists and feet.
    for command, expected_status in (("predict", 2), ("calibrate", 0)):
        status, output = cli(command, model.path, folder)
        assert (status, advice in output, "dataset.classes" in output) == (expected_status, True, False), output
    assert len(model.predict(folder, overrides=advice)) == 45


def test_a_model_trained_on_physionet_reads_openbci_text(real_data, tmp_path):
    model = mibench.train(*eegmmi(real_data), "dataset.subjects=1-16", f"dataset.channels=[{','.join(OPENBCI)}]")
    dataset = Eegmmi(root=str(real_data / "eegmmi"), subjects="17-20")
    for recording in dataset.recordings():
        signals = recording.signals[[recording.ch_names.index(name) for name in OPENBCI]]
        at_250 = resample(signals, signals.shape[1] * 250 // 160, axis=1) + np.linspace(-4e4, 4e4, 8)[:, None]
        cues = [(round(cue.onset * 250), cue.label) for cue in recording.cues]
        (tmp_path / f"{recording.source}.txt").write_text(openbci_text(Sample(at_250, cues, tuple(OPENBCI))))
    from_edf = model.predict(*dataset.inventory().files.values())
    from_text = model.predict(
        *sorted(tmp_path.glob("*.txt")), overrides=["dataset.classes={left_hand:[769],right_hand:[770]}"]
    )
    assert from_edf.label.tolist() == from_text.label.tolist()
    agreement = (from_edf.predicted == from_text.predicted).mean()
    print(f"{agreement:.3f} of {len(from_edf)} agree; accuracy {(from_text.label == from_text.predicted).mean():.3f}")
    assert (len(from_edf), agreement >= 0.95) == (180, True)


def peterson(real_data, choice="experiment=bci"):
    classes = "dataset.classes={grasp:[OVTK_GDF_Right],rest:[OVTK_GDF_Tongue]}"
    return [choice, "dataset=recordings", f"dataset.root={real_data}/peterson", "dataset.runs=1-4", classes]


def test_dcgan_s_trials_carry_the_class(real_data):
    """On planted rhythms it passes even when its critic learns the trials by heart."""
    keys = [
        "augmentation=dcgan",
        "protocol=kfold",
        "protocol.folds=2",
        "protocol.validation=0.3",
        "trainer.max_epochs=1",
    ]
    folds = mibench.run(*peterson(real_data, "model=cnn"), *keys, *QUIET).result["folds"].values()
    generated, real, distance = (
        np.mean([fold["details"][name] for fold in folds])
        for name in ("train_on_generated", "train_on_real", "spectral_distance")
    )
    assert generated - 0.5 >= (real - 0.5) / 2 > 0.05
    assert distance < 1.5


@pytest.mark.parametrize("preset", catalog.choices("experiment"))
def test_each_preset_keeps_its_score(real_data, preset):
    """Held from above too: a score that rises for no known reason may be a leak."""
    run = mibench.run(f"experiment={preset}", *eegmmi16(real_data))
    everybody, held_out = {"best": (0.859, 0.863), "best_rhythm": (0.688, 0.712), "bci": (0.676, 0.677)}[preset]
    assert run.metrics["accuracy"] == pytest.approx(everybody, abs=0.005)
    later = [scores["accuracy"] for subject, scores in run.result["subjects"].items() if int(subject) >= 29]
    assert (len(later), np.mean(later)) == (24, pytest.approx(held_out, abs=0.005))


def test_the_causal_preset_on_three_channels(real_data):
    run = mibench.run("experiment=bci", "dataset=recordings", f"dataset.root={real_data}/graz2b", *QUIET)
    assert run.metrics["accuracy"] >= 0.75


def test_the_causal_preset_on_a_headset_gains_from_calibration(real_data):
    assert mibench.run(*peterson(real_data), *QUIET).metrics["accuracy"] >= 0.77
    none, sixty = mibench.sweep(*peterson(real_data), "protocol=calibration", "protocol.trials=0,60", *QUIET).runs
    assert sixty.metrics["accuracy"] >= none.metrics["accuracy"] + 0.03


def test_a_new_person_with_runs_of_one_class_and_on_a_stream(real_data):
    """Each subject in turn. The runs of one class are their later runs, with the other class's cues left out."""
    hits, cues = {}, []
    for subject in range(2, 8):
        others = ",".join(str(other) for other in range(2, 8) if other != subject)
        model = mibench.train(*peterson(real_data), f"dataset.subjects=[{others}]")
        runs = sorted(real_data.glob(f"peterson/sub-0{subject}/eeg/*run-[1-4]_eeg.edf"))
        for stage, one in {"as trained": model, "calibrated": model.calibrate(*runs[:2])}.items():
            for classes in ("grasp:[OVTK_GDF_Right]", "rest:[OVTK_GDF_Tongue]", None):
                table = one.predict(*runs[2:], overrides=[f"dataset.classes={{{classes}}}"] if classes else [])
                hits.setdefault((stage, "one class" if classes else "both"), []).extend(table.label == table.predicted)
        cues.append(one.predict(*runs[2:], sliding=True).attrs["cues"])
    scores = {case: round(float(np.mean(found)), 3) for case, found in hits.items()}
    totals = {key: sum(one[key] for one in cues) for key in ("n_right", "n_unanswered", "n_false", "rest_seconds")}
    curve = {time: np.mean([one["accuracy_over_time"][time] for one in cues]) for time in (0, 1, 2, 3, 4)}
    print(scores, totals, curve, [one["seconds_to_decision"] for one in cues])
    assert scores["as trained", "one class"] >= 0.6
    assert scores["calibrated", "one class"] >= 0.67
    assert curve[0] < 0.6 < 0.75 < curve[3]
