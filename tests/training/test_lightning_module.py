"""A user's `LightningModule` is trained by its own code."""

import sys
from pathlib import Path

import numpy as np
import pytest
import pytorch_lightning as pl
import torch
from torch.testing import assert_close

import mibench
from mibench.config.composing import compose
from mibench.evaluation.stored import StoredRun
from mibench.reporting.methods import run_methods
from tests.deployment.people import new_person, write
from tests.support import OWN_METHOD, OWN_MODELS, mlflow_runs
from tests.training.own import ONE_FOLD, RECORDER, column, design_of, probabilities, run, seen, trials_for


def test_an_ablation_of_its_own_loss_is_a_real_one():
    plain, smoothed = (
        run("model=smoothed", f"model.smoothing={value}", "trainer.max_epochs=20") for value in (0.0, 0.9)
    )
    assert np.abs(probabilities(plain) - 0.5).mean() > 1.5 * np.abs(probabilities(smoothed) - 0.5).mean()


class EpochByEpoch:
    """A data loader that gives the recorded batches again."""

    def __init__(self, batches, epochs):
        self.batches, self.length = iter(batches), len(batches) // epochs

    def __len__(self):
        return self.length

    def __iter__(self):
        yield from (next(self.batches) for _ in range(self.length))


def test_the_example_gets_the_same_weights_as_under_a_plain_trainer():
    sys.path.append(OWN_MODELS[1])
    overrides = ["experiment=adversarial", RECORDER, "trainer.max_epochs=6", "trainer.patience=null"]
    finished = run(*overrides, "keep_models=true", config_dir=OWN_METHOD)
    example, ((seed, _),) = sys.modules["adversarial"], seen()["seed"]

    torch.manual_seed(seed)
    settings = {key: value for key, value in finished.config["model"].items() if key != "_target_"}
    module = example.AdversarialNet(n_chans=8, n_outputs=2, n_subjects=4, sfreq=160.0, **settings)
    quiet = {"logger": False, "enable_checkpointing": False, "enable_progress_bar": False, "accelerator": "cpu"}
    trainer = pl.Trainer(
        max_epochs=6, num_sanity_val_steps=0, gradient_clip_val=1.0, callbacks=[example.RampReversal(0.1)], **quiet
    )
    trainer.fit(module, EpochByEpoch(seen()["train"], 6), EpochByEpoch(seen()["valid"], 6))

    assert_close(finished.model(1).module.state_dict(), module.state_dict(), rtol=0, atol=0)
    assert not torch.equal(module.classifier.weight, seen()["start"][0]["classifier.weight"])


def test_what_it_logs_reaches_the_history_and_mlflow(ready_store):
    finished = run("model=smoothed", "mlflow.enabled=true")
    # Each epoch has the batches 0 to 3.
    assert column(finished, "'=by step").tolist() == [1.5] * 3
    assert column(finished, "both/ways").tolist() == [3] * 3
    assert column(finished, "at_end").tolist() == [0, 10, 20]
    assert mlflow_runs()[0].data.metrics["curves/at_end_fold1"] == 20


@pytest.mark.parametrize(("old", "new"), [(",", ";"), ("1,1,", "1,one,"), ("\n1,2,", ",1,2,")])
def test_a_history_that_was_edited_is_refused_by_name(old, new):
    path = run("model=smoothed").path / "history.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(mibench.InputError, match=r"history\.csv is not as mibench wrote it"):
        StoredRun.open(path.parent).history()


@pytest.mark.parametrize(("how", "source"), [("logged", "val/loss"), ("returned", "validation_step")])
def test_its_own_validation_loss_stops_it_and_chooses_the_epoch(how, source):
    overrides = ["model=smoothed", f"model.validation={how}", "trainer.max_epochs=20", "trainer.patience=2"]
    finished = run(*overrides, "keep_models=true")
    assert finished.result["folds"]["1"]["details"] == {"epochs": 5, "best_epoch": 3, "validation_loss_from": source}
    assert column(finished, "validation_loss").tolist() == [2, 1, 0, 1, 2]
    assert torch.equal(finished.model(1).module.net.layer.weight, seen()["weights"][2])


@pytest.mark.parametrize("model", ["Smoothed", "ForwardOnly", "Manual"])
def test_without_one_it_is_validated_on_cross_entropy(model):
    finished = run("model=linear", f"model._target_=own_parts.{model}", "~model.bias", "optimizer.lr=0.05")
    rows = np.genfromtxt(finished.path / "validation.csv", delimiter=",", names=True, dtype=None)
    of_label = [row[f"p_{row['label']}"] for row in rows]
    assert column(finished, "validation_loss").min() == pytest.approx(-np.log(of_label).mean(), abs=1e-4)
    assert finished.metrics["accuracy"] > 0.8


def test_it_is_given_subjects_sessions_and_runs_as_numbers_from_zero():
    overrides = ["model=smoothed", "dataset.subjects=[3,10,21,4,7]", "dataset.sessions=[2,5]", "trainer.max_epochs=1"]
    run(*overrides, RECORDER, "trainer.batch=[x,y,session,subject,run]")
    design = design_of(*overrides)
    train = design.trials.take(design.folds[0].train)
    _, y, session, subject, runs = map(torch.cat, zip(*seen()["train"], strict=True))
    names = sorted(set(train.subject), key=int)
    given = sorted(
        (names[one], "25"[other], label) for one, other, label in zip(subject, session, y.tolist(), strict=True)
    )
    assert given == sorted(zip(train.subject, train.session, train.y, strict=True))
    assert (runs.unique().tolist(), seen()["valid"][0][3].unique().tolist()) == ([0], [len(names)])


@pytest.mark.parametrize("target", ["Smoothed", "smoothed"])
def test_the_keys_that_it_replaces_are_reported(target):
    keys = ["optimizer=sgdm", "optimizer.lr=0.5", "trainer.warmup_epochs=2", "trainer.schedule=cosine"]
    model = ["model=linear", f"model._target_=own_parts.{target}", "~model.bias"]
    finished = run(*model, *keys, "loss.label_smoothing=0.5")
    assert set(finished.result["warnings"]) == {
        *(f"{key} is ignored: Smoothed has its own configure_optimizers." for key in keys),
        "loss.label_smoothing=0.5 is ignored: Smoothed has its own training_step.",
    }
    np.testing.assert_array_equal(probabilities(finished), probabilities(run(*model)))


def test_the_record_names_no_optimizer_that_was_not_used():
    finished = run("model=smoothed")
    assert finished.config["optimizer"] is None
    assert any("never calls predict_step" in note for note in finished.result["notes"])
    assert "trained by its own optimizer" in run_methods(StoredRun.open(finished.path))
    assert set(finished.result["users_code"]) >= {"own_parts.Smoothed", "module own_parts", "package numpy"}
    again = compose(["seed=1"], OWN_MODELS[1], finished.path.absolute() / "config.yaml")
    assert (again.optimizer, again.seed) == (None, 1)


def test_a_key_that_the_module_reads_by_interpolation_is_not_called_ignored():
    config = compose(["model=smoothed", "+model.lr=${optimizer.lr}", "optimizer.lr=0.3"], OWN_MODELS[1])
    assert (config.model.settings["lr"], config.ignored) == (0.3, ())


def test_a_network_inside_it_gets_the_sizes_and_keeps_its_mode():
    run("model=linear", "~model.bias", "model._target_=own_parts.Wrapper", "+model.net._target_=own_parts.Power")
    assert set(seen()["modes"]) == {(True, False), (False, False)}


@pytest.mark.slow
def test_it_can_be_trained_calibrated_and_exported(cli):
    import onnxruntime

    overrides = ["model=smoothed", "model._target_=own_parts.OnPlateau", "model.validation=logged"]
    # The refit has no validation trials, though the scheduler and this callback monitor them.
    stopping = "callbacks.stop={_target_:pytorch_lightning.callbacks.EarlyStopping,monitor:val/loss}"
    model = mibench.train(*ONE_FOLD, *overrides, stopping, config_dir=OWN_MODELS[1])
    assert (model.path / "training/refit/lightning_logs/version_0/metrics.csv").exists()
    X = trials_for(model)

    calibrated = model.calibrate(write("person_raw.fif", new_person()))
    assert calibrated.calibration["n_labelled"] == 24
    assert not torch.equal(calibrated.module.net.layer.weight, model.module.net.layer.weight)

    assert (status := cli("export", model.path, "--trust", *OWN_MODELS, "--output", "m.onnx"))[0] == 0, status[1]
    (exported,) = onnxruntime.InferenceSession("m.onnx").run(None, {"eeg": X.astype(np.float32)})
    np.testing.assert_allclose(exported, model.predict_proba(X), atol=1e-4)


@pytest.mark.slow
def test_a_module_of_the_lightning_package_trains_as_one_of_pytorch_lightning():
    source = Path(OWN_MODELS[1], "own_parts.py").read_text()
    Path("unified.py").write_text(source.replace("import pytorch_lightning as pl", "import lightning.pytorch as pl"))
    saving = "callbacks.save._target_={}.callbacks.ModelCheckpoint"
    unified = run("model=smoothed", "model._target_=unified.Smoothed", saving.format("lightning.pytorch"))
    np.testing.assert_array_equal(probabilities(unified), probabilities(run("model=smoothed")))
    assert list(unified.path.glob("folds/1/*.ckpt"))
    with pytest.raises(mibench.InputError, match=r"callbacks\.save must be a lightning\.pytorch\.Callback"):
        run("model=smoothed", "model._target_=unified.Smoothed", saving.format("pytorch_lightning"))
