"""Lightning's callbacks and loggers, and the files that they write."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from torch.testing import assert_close

import mibench
from mibench.preprocessing.steps import channel_moments
from tests.support import OWN_MODELS, QUICK, read_rows
from tests.training.own import CALLBACKS, RECORDER, column, design_of, probabilities, run, seen

SAVING = f"callbacks.save={{_target_:{CALLBACKS}.ModelCheckpoint,monitor:val_loss}}"
WATCHING = [SAVING, f"callbacks.rate={{_target_:{CALLBACKS}.LearningRateMonitor,logging_interval:epoch}}"]
WATCHING += ["trainer.logger._target_=pytorch_lightning.loggers.CSVLogger"]
AVERAGING = f"callbacks.swa={{_target_:{CALLBACKS}.StochasticWeightAveraging,swa_lrs:0.01,swa_epoch_start:3}}"
TWO_FOLDS = [*QUICK, "protocol.folds=2", "model=power", "trainer.max_epochs=3"]


@pytest.mark.parametrize(("model", "size"), [("convnet", 16), ("welch_mlp", 1), ("power", 7)])
def test_a_hook_fires_for_each_batch_and_a_callback_that_watches_changes_nothing(model, size):
    settings = [f"model={model}", f"trainer.batch_size={size}", "trainer.schedule=cosine"]
    watched = run(*settings, RECORDER, *WATCHING)
    sizes = [len(x) for x, _ in seen()["train"]]
    assert (sum(sizes), max(sizes) <= size, len(seen()["steps"])) == (3 * 60, True, len(sizes))
    np.testing.assert_array_equal(probabilities(watched), probabilities(run(*settings)))


def test_a_callback_can_change_the_batch_of_a_built_in_network():
    silenced = run("model=convnet", "callbacks.mine._target_=own_parts.Silence")
    assert not np.array_equal(probabilities(silenced), probabilities(run("model=convnet")))


@pytest.mark.parametrize("model", ["smoothed", "convnet"])
@pytest.mark.parametrize("refit", ["false", "true"])
def test_no_batch_holds_a_test_trial(model, refit):
    overrides = [f"model={model}", f"trainer.refit={refit}"]
    run(*overrides, RECORDER, "augmentation._target_=own_parts.scaled")
    design = design_of(*overrides)
    batches = [batch[0] for name in ("train", "valid", "augmented") for batch in seen()[name]]
    # Standardising and scaling keep the order of a channel's samples, which tells the trials apart.
    rows = {signal[0].argsort()[:8].tobytes(): row for row, signal in enumerate(design.trials.X)}
    given = {rows[signal[0].numpy().argsort()[:8].tobytes()] for signal in torch.cat(batches)}
    assert given == set(design.folds[0].training_side)


def test_the_batches_are_standardised_by_the_training_trials():
    run("model=power", RECORDER, "trainer.max_epochs=1")
    design = design_of("model=power")
    mean, spread = channel_moments(design.trials.take(design.folds[0].train))
    np.testing.assert_allclose(
        seen()["valid"][0][0], (design.trials.X[design.folds[0].valid] - mean) / spread, atol=1e-5
    )


@pytest.mark.parametrize("model", ["power", "convnet", "shallow_convnet"])
def test_weight_averaging_keeps_the_average_and_measures_the_batch_norms_again(model):
    finished = run(
        f"model={model}", RECORDER, AVERAGING, "trainer.max_epochs=6", "trainer.patience=1", "keep_models=true"
    )
    module = finished.model(1).module
    # Lightning averages the weights with which the epochs from the third to the last begin.
    expected = [torch.stack(values).mean(0) for values in zip(*seen()["epoch_weights"][2:6], strict=True)]
    assert_close(list(module.parameters()), expected)
    assert {int(one.num_batches_tracked) for one in module.modules() if hasattr(one, "running_mean")} == {4}
    assert any(line.startswith("trainer.patience=1 is ignored") for line in finished.result["warnings"])


def check_files_of_folds(finished):
    history = read_rows(finished.path / "history.csv")
    for fold in "12":
        (checkpoint,) = finished.path.glob(f"folds/{fold}/*.ckpt")
        assert "network.layer.weight" in torch.load(checkpoint, weights_only=True)["state_dict"]
        logged = read_rows(finished.path / f"folds/{fold}/lightning_logs/version_0/metrics.csv")
        losses = [float(row["validation_loss"]) for row in history if row["fold"] == fold]
        assert [float(row["val_loss"]) for row in logged if row["val_loss"]] == pytest.approx(losses)
        assert [float(row["lr-Adam"]) for row in logged if row["lr-Adam"]] == [0.001] * 3
    assert column(finished, "lr-Adam") == pytest.approx(0.001)


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_each_fold_writes_to_its_own_folder_also_if_it_comes_from_the_cache(jobs):
    overrides = [*TWO_FOLDS, *WATCHING, f"jobs={jobs}"]
    check_files_of_folds(first := mibench.run(*overrides, config_dir=OWN_MODELS[1]))
    shutil.rmtree(first.path)
    for more in ([], ["fresh=true"], ["keep_models=true"]):
        check_files_of_folds(mibench.run(*overrides, *more, config_dir=OWN_MODELS[1]))
    assert {path.name for path in Path().iterdir()} == {".cache", "runs"}


def test_a_folder_that_the_user_names_gets_a_subfolder_for_each_job_fold_and_refit():
    folders = ["callbacks.save.dirpath=saved", "trainer.logger.save_dir=logs"]
    mibench.sweep(*TWO_FOLDS, *WATCHING, *folders, "seed=0,1", "trainer.refit=true", config_dir=OWN_MODELS[1])
    assert len({path.parent for path in Path("saved").rglob("*.ckpt")}) == 8
    assert len(list(Path("logs").rglob("version_0/metrics.csv"))) == 8


def test_a_users_callback_finds_its_folders_ready():
    finished = run("model=power", "callbacks.mine={_target_:own_parts.Writer,save_dir:mine}", "trainer.logger=false")
    assert [path.name for path in finished.path.glob("folds/1/*")] == ["default.txt"]
    assert Path("mine", finished.path.name, "fold1/given.txt").exists()


def test_a_profiler_writes_its_report():
    assert "training_step" in next(run("model=power", "trainer.profiler=simple").path.glob("folds/1/*.txt")).read_text()


def test_a_corrected_command_takes_the_folder_of_one_that_failed():
    with pytest.raises(ZeroDivisionError):
        run("model=power", "model.fault=raise", *WATCHING, "output_dir=out")
    assert len(list(run("model=power", *WATCHING, "output_dir=out").path.rglob("version_*"))) == 1


def test_editing_a_callback_misses_the_cache():
    source = "import pytorch_lightning as pl\nclass Fill(pl.Callback):\n    def on_train_end(self, _, module):\n"
    found = []
    for value in (0, 100):
        Path("filling.py").write_text(source + f"        module.network.layer.bias.data[0] = {value}\n")
        found.append(probabilities(run("model=power", "callbacks.fill._target_=filling.Fill"))[:, 0].min())
    assert found[0] < 0.9 < found[1]


@pytest.mark.slow
@pytest.mark.parametrize("plugin", ["hydra/launcher=joblib", "hydra/sweeper=optuna hydra.sweeper.n_trials=2"])
def test_the_new_keys_and_the_files_go_through_hydras_plugins(plugin):
    overrides = [*TWO_FOLDS, *WATCHING, "trainer.gradient_clip_val=1", "loss.label_smoothing=0.0,0.5", *plugin.split()]
    sweep = mibench.sweep(*overrides, config_dir=OWN_MODELS[1])
    assert (len(sweep.runs), sweep.failures) == (2, {})
    for job in sweep.runs:
        assert job.result["swept"] == {"loss.label_smoothing": str(job.config["loss"]["label_smoothing"])}
        check_files_of_folds(job)
