"""Losses, optimizers, schedulers and the arguments of Lightning's `Trainer`, for a plain torch module."""

import inspect
import math
import sys
from pathlib import Path

import numpy as np
import pytest
import pytorch_lightning as pl
import torch
from torch import nn
from torch.nn import functional as F
from torch.testing import assert_close

import mibench
from mibench.config.composing import compose
from mibench.evaluation.stored import StoredRun
from mibench.reporting.methods import run_methods
from mibench.training import trainer_arguments
from tests.support import OWN_MODELS
from tests.training.own import RECORDER, column, probabilities, run, seen

SCHEDULERS = "scheduler._target_=torch.optim.lr_scheduler"
FOCAL = ["loss._target_=own_parts.focal_loss", "loss.gamma=2"]


def by_hand(loss, make_optimizer, *, accumulate=1, clip=None):
    """Train the last run's network again on its recorded batches, in a loop without Lightning."""
    network = sys.modules["own_parts"].Power(8, 2)
    network.load_state_dict({name.removeprefix("network."): value for name, value in seen()["start"][0].items()})
    optimizer = make_optimizer(network.parameters())
    for number, (x, y) in enumerate(seen()["train"], 1):
        (loss(network(x), y) / accumulate).backward()
        if number % accumulate == 0:
            if clip:
                nn.utils.clip_grad_norm_(network.parameters(), clip)
            optimizer.step()
            optimizer.zero_grad()
    return network.state_dict()


def kept_weights(*overrides):
    return (
        run("model=power", RECORDER, "trainer.patience=null", "keep_models=true", *overrides)
        .model(1)
        .module.state_dict()
    )


def descent(parameters):
    return torch.optim.SGD(parameters, lr=0.01)


@pytest.mark.parametrize(
    ("overrides", "loss"),
    [
        (["loss=cross_entropy"], F.cross_entropy),
        (["loss.label_smoothing=0.3"], nn.CrossEntropyLoss(label_smoothing=0.3)),
        (["loss=cross_entropy", "loss.weight=[1,3]"], nn.CrossEntropyLoss(torch.tensor([1.0, 3.0]))),
        (["loss={_target_:torch.nn.MultiMarginLoss,margin:2}"], nn.MultiMarginLoss(margin=2)),
        (["+loss._target_=torch.nn.MSELoss"], lambda scores, y: F.mse_loss(scores, torch.eye(2)[y])),
        (FOCAL, lambda scores, y: sys.modules["own_parts"].focal_loss(scores, y, 2)),
    ],
)
def test_a_loss_trains_as_in_a_plain_loop(overrides, loss):
    assert_close(kept_weights("optimizer=gd", *overrides), by_hand(loss, descent))


def test_adamw_accumulation_and_clipping_train_as_in_a_plain_loop():
    overrides = ["optimizer=adamw", "optimizer.weight_decay=3", "trainer.accumulate_grad_batches=2"]
    weights = kept_weights(*overrides, "trainer.gradient_clip_val=0.01")
    assert_close(
        weights, by_hand(F.cross_entropy, lambda p: torch.optim.AdamW(p, weight_decay=3), accumulate=2, clip=0.01)
    )
    assert_close(
        kept_weights("optimizer=gd", "+trainer.gradient_clip_val=0.01"), by_hand(F.cross_entropy, descent, clip=0.01)
    )


def test_the_recorded_loss_does_not_depend_on_accumulation():
    losses = [
        column(run("model=power", "optimizer.lr=1e-12", f"trainer.accumulate_grad_batches={count}"), "train_loss")
        for count in (1, 3)
    ]
    np.testing.assert_allclose(*losses, rtol=1e-5)


def test_an_optimizer_that_needs_a_closure_works_from_a_users_file():
    Path("conf/optimizer").mkdir(parents=True)
    Path("conf/optimizer/lbfgs.yaml").write_text("_target_: torch.optim.LBFGS\n_partial_: true\nlr: 0.1\nmax_iter: 3\n")
    sys.path.append(OWN_MODELS[1])
    Path("conf/model").mkdir()
    Path("conf/model/power.yaml").write_text("_target_: own_parts.Power\n")
    assert run("model=power", "optimizer=lbfgs", config_dir="conf").metrics["accuracy"] > 0.8


@pytest.mark.parametrize(
    ("overrides", "factors"),
    [
        ("", [1] * 12),
        ("callbacks.halve._target_=own_parts.HalveRate", [0.5**n for n in range(12)]),
        ("trainer.step_epochs=10", [1] * 10 + [0.1] * 2),
        ("trainer.warmup_epochs=3", [1 / 4, 2 / 4, 3 / 4] + [1] * 9),
        (
            "trainer.warmup_epochs=2 trainer.schedule=cosine",
            [1 / 3, 2 / 3, *(math.cos(math.pi * n / 20) ** 2 for n in range(10))],
        ),
        (f"{SCHEDULERS}.ExponentialLR scheduler.gamma=0.5", [0.5**n for n in range(12)]),
        (
            f"{SCHEDULERS}.ExponentialLR scheduler.gamma=0.5 trainer.warmup_epochs=1",
            [0.5, *(0.5**n for n in range(11))],
        ),
        (
            f"{SCHEDULERS}.ExponentialLR scheduler.gamma=0.9 scheduler.interval=step",
            [0.9 ** (4 * n) for n in range(12)],
        ),
        (
            f"{SCHEDULERS}.ExponentialLR scheduler.gamma=0.5 scheduler.frequency=2 trainer.warmup_epochs=2",
            [0.5, 0.5, *(0.5 ** (n // 2) for n in range(10))],
        ),
        (f"{SCHEDULERS}.ReduceLROnPlateau scheduler.patience=4 scheduler.threshold=0.99", [1] * 6 + [0.1] * 5 + [0.01]),
    ],
)
def test_the_learning_rate_of_each_epoch(overrides, factors):
    run("model=power", RECORDER, "trainer.max_epochs=12", "trainer.patience=null", *overrides.split())
    assert seen()["rates"] == pytest.approx([0.001 * factor for factor in factors])


def test_one_cycle_is_told_the_number_of_steps():
    run("model=power", RECORDER, f"{SCHEDULERS}.OneCycleLR", "scheduler.max_lr=0.1", "trainer.max_epochs=5")
    rates = seen()["steps"]
    assert (len(rates), rates[0], max(rates), rates[-1]) == pytest.approx((20, 0.1 / 25, 0.1, 0.1 / 25e4))


def test_built_in_networks_and_stored_configurations_keep_the_step_schedule():
    assert compose(["model=convnet"]).trainer.schedule == "step"
    compose(["model=power", "trainer.schedule=step"], OWN_MODELS[1]).write(Path())
    assert compose([], OWN_MODELS[1], Path("config.yaml").absolute()).trainer.schedule == "step"


@pytest.mark.parametrize(
    ("overrides", "is_said"),
    [
        ("model=eegnet optimizer=sgdm", True),
        ("model=ensemble model.members=[eegnet] optimizer=sgdm", True),
        ("model=eegnet optimizer=sgdm optimizer.lr=0.003", False),
        ("model=convnet optimizer=sgdm", False),
        ("model=eegnet", False),
    ],
)
def test_a_models_own_rate_in_place_of_the_optimizers_is_reported(overrides, is_said):
    words = "The learning rate is 0.003, from model=eegnet, in place of sgdm's own 0.01."
    assert (words in " ".join(compose(overrides.split()).ignored)) == is_said


@pytest.mark.slow
@pytest.mark.parametrize("model", ["power", "convnet", "atcnet", "st_cnn_lstm", "shallow_convnet"])
@pytest.mark.parametrize("precision", ["bf16-mixed", "64-true"])
def test_another_precision_rounds_differently(model, precision):
    settings = [f"model={model}", "trainer.max_epochs=1", "optimizer=gd", "optimizer.lr=0.001"]
    settings += [] if model in ("power", "atcnet") else ["model.dropout=0"]
    single, other = (column(run(*settings, *more), "train_loss") for more in ([], [f"trainer.precision={precision}"]))
    assert 0 < abs(single[0] - other[0]) < 0.05


def test_weights_in_half_precision_are_stored_in_single():
    finished = run("model=power", "trainer.precision=bf16-true", "keep_models=true")
    weight = finished.model(1).module.layer.weight
    assert (weight.dtype, torch.equal(weight, weight.bfloat16().float())) == (torch.float32, True)


def test_fast_dev_run_takes_one_batch_and_its_score_has_a_caution():
    finished = run("model=power", RECORDER, "trainer.fast_dev_run=true")
    assert (len(seen()["train"]), len(seen()["valid"])) == (1, 1)
    assert any("fast_dev_run" in caveat["text"] for caveat in finished.result["caveats"])


def test_validation_may_skip_epochs_and_begin_with_a_sanity_check():
    finished = run(
        "model=power", "trainer.max_epochs=4", "trainer.check_val_every_n_epoch=2", "trainer.num_sanity_val_steps=1"
    )
    assert np.isnan(column(finished, "validation_loss")).tolist() == [True, False, True, False]
    best = np.nanargmin(column(finished, "validation_loss")) + 1
    assert finished.result["folds"]["1"]["details"]["best_epoch"] == best


@pytest.mark.parametrize(
    ("override", "idle_beside", "working_beside"),
    [
        (
            "scheduler.monitor=validation_accuracy",
            f"{SCHEDULERS}.ExponentialLR scheduler.gamma=0.5",
            f"{SCHEDULERS}.ReduceLROnPlateau",
        ),
        ("optimizer.lr=0.01", f"{SCHEDULERS}.OneCycleLR scheduler.max_lr=0.1", f"{SCHEDULERS}.ConstantLR"),
        ("trainer.gradient_clip_algorithm=value", "", "trainer.gradient_clip_val=1"),
        ("trainer.patience=1", "trainer.limit_val_batches=0", "trainer.limit_val_batches=1"),
        ("trainer.patience=1", "trainer.check_val_every_n_epoch=4", "trainer.check_val_every_n_epoch=3"),
        ("trainer.schedule=cosine", "trainer.warmup_epochs=3", "trainer.warmup_epochs=1"),
        ("trainer.step_factor=0.5", "trainer.step_epochs=2 trainer.warmup_epochs=1", "trainer.step_epochs=2"),
    ],
)
def test_a_key_that_other_keys_leave_without_effect_is_reported(override, idle_beside, working_beside):
    runs = (run("model=power", override, *others.split()) for others in (idle_beside, working_beside))
    assert [f"{override} is ignored" in " ".join(one.result["warnings"]) for one in runs] == [True, False]


def test_the_methods_paragraph_claims_no_early_stopping_without_validation():
    runs = (run("model=power", f"trainer.limit_val_batches={limit}") for limit in (0, 1))
    assert ["stopping after" in run_methods(StoredRun.open(one.path)) for one in runs] == [False, True]


def test_heavy_label_smoothing_is_not_taken_for_a_failure_to_learn():
    def codes(*overrides):
        finished = run("model=power", "loss.label_smoothing=0.9", "trainer.max_epochs=15", *overrides)
        return {caveat["code"] for caveat in finished.result["caveats"]}

    assert "untrained" not in codes("optimizer.lr=0.05")
    assert "untrained" in codes("optimizer.lr=1e-9", "dataset.effect=0")


def test_a_constructors_arguments_may_have_any_name():
    names = ["+model.features=64", "+model.members=[1,2]", "+model.output=logits", "+model.pretrain=true"]
    finished = run("model=linear", "model._target_=own_parts.AnyNames", "~model.bias", *names, "keep_models=true")
    model = finished.model(1)
    assert (model.module.features, model.module.members, model.module.output) == (64, [1, 2], "logits")
    assert model.module.given == (list(model.ch_names), 4, 160)


def test_a_network_must_keep_what_it_predicts_with_in_its_state():
    with pytest.raises(mibench.InputError, match="register_buffer"):
        run("model=power", "model._target_=own_parts.Projected", "model.fault=true", "seed=1")


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("model._target_=own_parts.Projected", "other probabilities at each call"),
        ("model.fault=mixing", "depends on the other trials of its batch"),
        ("model.fault=softmax", "seems to return probabilities"),
        ("callbacks.stop={_target_:pytorch_lightning.callbacks.EarlyStopping,monitor:val_loss}", "still applies"),
        ("callbacks.a={_target_:pytorch_lightning.callbacks.ModelCheckpoint,monitor:train_loss}", "still applies"),
    ],
)
def test_what_works_otherwise_than_its_author_may_think_is_said(override, words):
    said, usual = (
        " ".join(one.result["warnings"] + one.result["notes"])
        for one in (run("model=power", override), run("model=power"))
    )
    assert (words in said, words in usual) == (True, False)


def test_the_methods_paragraph_names_the_classes_that_ran():
    model = ["model=linear", "~model.bias", "model._target_=own_parts.Wrapper", "+model.net._target_=own_parts.Power"]
    finished = run(*model, "optimizer._target_=torch.optim.RAdam", *FOCAL, "trainer.channel_dropout=0.25")
    text = run_methods(StoredRun.open(finished.path))
    for words in (
        "own_parts.Wrapper (net Power)",
        "trained by RAdam",
        "on focal_loss (gamma 2)",
        "probability of 0.25",
    ):
        assert words in text


def test_mibenchs_features_still_work_in_front_of_a_users_network():
    features = "+model.features={_target_:mibench.preprocessing.features.SlowPotentials,segment:0.5}"
    # Eight channels have seven segments after the first, which serves as the baseline.
    assert run("model=linear", features).result["n_parameters"] == 8 * 7 * 2 + 2


def test_the_overrides_reach_the_networks_of_an_ensemble():
    members = ["model=ensemble", "model.members=[power,csp_lda]"]
    config = compose([*members, *FOCAL, RECORDER, "trainer.gradient_clip_val=1"], OWN_MODELS[1])
    network, classical = config.members
    assert (network.loss.settings, network.trainer.lightning_arguments) == ({"gamma": 2}, {"gradient_clip_val": 1})
    assert (list(network.callbacks), classical.callbacks, config.ignored) == (["recorder"], None, ())
    assert not np.array_equal(probabilities(run(*members, *FOCAL)), probabilities(run(*members)))


def test_a_section_from_a_file_that_the_model_cannot_use_is_reported():
    Path("conf/callbacks").mkdir(parents=True)
    Path("conf/callbacks/stop.yaml").write_text("stop:\n  _target_: pytorch_lightning.callbacks.Timer\n")
    Path("conf/experiment").mkdir()
    Path("conf/experiment/mine.yaml").write_text("# @package _global_\ndefaults:\n  - override /callbacks: stop\n")
    for choice in ("callbacks=stop", "+callbacks=stop", "experiment=mine"):
        assert list(compose([choice], "conf").callbacks) == ["stop"]
        assert "callbacks" in compose([choice, "model=csp_lda"], "conf").ignored[0]


def test_every_refused_argument_is_one_of_lightnings():
    assert set(trainer_arguments._REFUSED) <= set(inspect.signature(pl.Trainer).parameters)
    assert run("model=power", "trainer.devices=1", "trainer.strategy=auto").result["status"] == "complete"


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ("trainer.devices=2", "each fold trains on one device"),
        ("trainer.limit_test_batches=1", "never given a test trial"),
        ("trainer.gradient_clip=1", "Did you mean 'trainer.gradient_clip_val'"),
        ("callbacks.bar._target_=pytorch_lightning.callbacks.RichProgressBar", "Set callbacks.bar=null"),
        ("trainer.lr=0.1", "Did you mean 'optimizer.lr'"),
        ("loss._target_=own_parts.detached_loss", "has no gradient"),
        ("model=linear ~model.bias model._target_=own_parts.Forgetful", "returned no loss"),
        ("trainer.precision=17", "Lightning refuses"),
        ("trainer.limit_train_batches=0", "ran no epoch"),
        ("trainer.logger=csv", "names no class"),
        ("trainer.batch=[y,x]", r"\[x,y\], followed by"),
        ("model=eegnet trainer.precision=bf16-true", "Use bf16-mixed"),
        ("model=bandpower_mlp trainer.gradient_clip_val=1", "Lightning refuses"),
        ("model=welch_mlp loss=cross_entropy", "model.output=softmax"),
        ("loss.label_smoothing=2", "out of range"),
        ("loss.smoothing=0.1", "unexpected keyword argument 'smoothing'"),
        ("loss.reduction=none", r"one number, but returned a tensor of shape \(15,\)"),
        ("loss._target_=torch.nn.NLLLoss augmentation=mixup", "labels that are class probabilities"),
        ("optimizer._target_=torch.optim.Adagrad", "'~optimizer.betas'"),
        ("scheduler=cosine", "trainer.schedule"),
        (f"{SCHEDULERS}.StepLR", "step_size"),
        (f"{SCHEDULERS}.ConstantLR scheduler.frequency=0", "scheduler.frequency=0"),
        (f"{SCHEDULERS}.ConstantLR scheduler.frequency=1.5", "scheduler.frequency=1.5"),
        (f"{SCHEDULERS}.ConstantLR scheduler.frequency=true", "scheduler.frequency="),
        (f"{SCHEDULERS}.ConstantLR scheduler.frequency=null", "scheduler.frequency="),
        (f"{SCHEDULERS}.ReduceLROnPlateau trainer.warmup_epochs=1", "Leave out trainer.warmup_epochs"),
        ("callbacks._target_=own_parts.Recorder", "needs a name"),
        ("callbacks.mine._target_=torch.nn.ReLU", "must be a pytorch_lightning.Callback"),
        ("model.fault=tuple", r"gives a tuple of \(a tensor of shape \(2, 2\), a tensor"),
        ("model.fault=tuple_in_training", "In training, the network returned a tuple"),
        ("model.fault=shape", r"gives a tensor of shape \(2, 1\)"),
        ("model.fault=layer", r"cannot take a batch of \(trials, channels, samples\) = \(2, 8, 656\)"),
    ],
)
def test_wrong_input_is_refused_with_the_reason(overrides, words):
    with pytest.raises(mibench.InputError, match=words):
        run("model=power", *overrides.split())
