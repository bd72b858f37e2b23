"""The headline figures, on the real recordings."""

import numpy as np
import pytest
from scipy.signal import resample

import mibench
from mibench.data.eegmmi import Eegmmi
from tests.data.writers import Sample, openbci_text
from tests.support import QUIET

OPENBCI = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]


def eegmmi(real_data):
    return ["dataset=eegmmi", f"dataset.root={real_data}/eegmmi", *QUIET]


def test_the_main_job(real_data):
    run = mibench.run("model=convnet_luelm", *eegmmi(real_data), "dataset.subjects=1-20")
    assert np.sum(run.result["confusion_matrix"], axis=1).tolist() == [455, 445]
    assert run.metrics["accuracy"] >= 0.78


def test_csp_lda_matches_moabb(real_data):
    run = mibench.run("model=csp_lda", "preprocessing=mu_beta", "protocol=loso", *eegmmi(real_data))
    assert run.metrics["subject_mean_auc"] == pytest.approx(0.682, abs=0.01)
    assert [run.result["subjects"][subject]["auc"] for subject in "123"] == pytest.approx(
        [0.791, 0.824, 0.429], abs=0.02
    )


def test_a_labs_own_folder(real_data):
    run = mibench.run(
        "dataset=recordings", f"dataset.root={real_data}/eegmmi16", "dataset.classes=[left_hand,right_hand]", *QUIET
    )
    assert (run.result["n_subjects"], run.result["n_trials"] + len(run.result["dropped"])) == (48, 2160)
    assert run.metrics["accuracy"] >= 0.78


def test_graz_across_sessions(real_data):
    sessions = ["protocol=cross_session", "protocol.test_sessions=4-5"]
    run = mibench.run("model=csp_lda", "dataset=recordings", f"dataset.root={real_data}/graz2b", *sessions, *QUIET)
    assert (run.result["n_trials"], run.metrics["accuracy"] >= 0.71) == (9 * 240, True)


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
