"""Changing any key changes the work, or is reported. A new key is under this test as soon as it is in a YAML file."""

from pathlib import Path

import pytest

from mibench.config import catalog, unused
from mibench.config.composing import compose
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.sections import as_section
from mibench.evaluation.folds import run_fold
from mibench.models.base import FitContext
from tests.data.test_public_datasets import BciIv2a, BciIv2b, write_mat
from tests.evaluation.judge import recordings as lab
from tests.support import design_of

DATA = "dataset.subjects=1-4 dataset.sessions=1 dataset.trials=13 dataset.n_chans=8 dataset.effect=0.3"
BRIEF = f"{DATA} protocol=holdout trainer.max_epochs=3 trainer.batch_size=8"
# For keys whose other value cannot be worked out from the present one: by the key, or by its last part.
OTHER = {
    "dataset.subjects": "1-3", "channels": "[C3,C4]", "task": "fists_feet", "n_chans": 19, "dataset.sfreq": 200,
    "preprocessing.sfreq": 100, "reference": "average", "notch": 50, "l_freq": 6, "h_freq": 28, "tmin": -0.5,
    "baseline": "start", "normalise": "window", "align": "euclidean", "window": 2, "stream": 1, "stride": 0.5, "pca": 3,
    "test_fraction": 0.4, "protocol.unit": "subject", "test_subjects": 2, "train_sessions": 1, "test_sessions": 1,
    "validation": 0.5, "folds": 2, "schedule": "cosine", "patience": 1, "step_epochs": 1, "betas": "[0.5,0.6]",
    "bands": "[[9,13],[15,25]]", "personal_bands": "[[9,13]]", "C": 0.001, "shrinkage": 0.5, "ridge": 0.01,
    "method": "morlet", "segment": 0.2, "activation": "relu", "output": "softmax", "combine": "product",
    "members": "[csp_lda]", "model.kernel": 5, "model.pool": 2, "kernels": "[9,7,5,3]", "fmin": 9.5, "fmax": 10.5,
    "heads": 1, "dataset.unit": "mV", "signals": "X", "axes": "[trials,channels,samples]", "epoch_start": -0.5,
    "events": "annotations", "pattern": "'*1*'", "channel_names": "{C3:C5}", "classes": "[right,left]", "url": "x",
    "root": "elsewhere", "max_norm": 0.01, "runs": 4, "tmax": 3.5, "exclude": "'*4*'", "sessions": 2, "init": "lecun",
}  # fmt: skip
# Two solvers must agree, and the only device here is the CPU. Their effect on the cache is tested in test_leaks.py.
SAME_BY_DESIGN = {"model.solver", "trainer.accelerator"}


def leaves(tree, prefix):
    for key, value in (tree or {}).items():
        if isinstance(value, dict) and key != "classes":
            yield from leaves(value, f"{prefix}.{key}")
        elif key != "_target_":
            yield f"{prefix}.{key}", value


def other_value(key, value):
    for name in (key, key.rpartition(".")[2]):
        if name in OTHER and str(OTHER[name]) != str(value):
            return OTHER[name]
    if isinstance(value, bool):
        return not value
    if isinstance(value, list):
        return str([item + 1 for item in value]).replace(" ", "")
    return 2 * value or 1 if isinstance(value, int) else value / 2 or 0.3


def work_and_words(overrides, *, fits):
    """A hash of what is computed, and all that is said of it."""
    design = design_of(*overrides)
    work = [design.units.digest(), *(rows for fold in design.folds for rows in fold.sides)]
    words = [*design.job.config.ignored, *design.job.loader.inventory.notes, *design.trials.notes]
    if fits:
        _, result = run_fold(design.job.config, design.units, design.folds[0], FitContext())
        work = [result.test.round(9), result.validation.round(9), result.history]
        words += unused.sentences(design.job.config.typed, result.unused)
    return digest(*work), " ".join(words)


def silent_keys(base, group, *, fits=True, **values):
    base, silent = base.split(), []
    section, (before, _) = as_section(compose(base))[group], work_and_words(base, fits=fits)
    # A model that trains no network has no such section, and must report each of its keys.
    keys = dict(leaves(section or as_section(compose([]))[group], group))
    for key in keys.keys() - SAME_BY_DESIGN:
        change = f"{key}={values.get(key.rpartition('.')[2]) or other_value(key, keys[key])}"
        try:
            after, words = work_and_words([*base, change], fits=fits)
        except InputError as error:
            if "There is no setting" in str(error) or "out of range" in str(error):
                raise
            continue
        if after == before and not (key in words and ("ignored" in words or "not used" in words)):
            silent.append(change)
    return sorted(silent)


@pytest.mark.slow
@pytest.mark.parametrize("model", catalog.choices("model"))
def test_every_key_of_every_model(model):
    assert (
        silent_keys(f"{BRIEF} model={model} preprocessing.tmax=3 dataset.trials=7 trainer.max_epochs=2", "model") == []
    )


@pytest.mark.parametrize("model", ["rhythm_ridge", "slow_ridge"])
def test_every_key_of_a_model_per_subject(model):
    assert silent_keys(f"{DATA} model={model} protocol=within_subject", "model") == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        "model=slow_lda",
        "model=csp_lda",
        "model=ensemble",
        "experiment=best",
        "experiment=bci",
        "model=csp_lda dataset.channels=[C3,C4,O1]",
    ],
)
def test_every_preprocessing_key(model):
    assert silent_keys(f"{DATA} protocol=holdout {model}", "preprocessing") == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        "convnet trainer.step_epochs=2",
        "convnet",
        "eegnet optimizer.lr=0.05",
        "bandpower_mlp",
        "csp_lda",
        "ensemble model.members=[convnet]",
    ],
)
def test_every_trainer_key(model):
    base = f"{DATA} dataset.effect=0 protocol=holdout trainer.max_epochs=9 trainer.batch_size=8 model={model}"
    assert silent_keys(base, "trainer", schedule="step" if "eegnet" in model else None, max_epochs=1) == []


@pytest.mark.slow
@pytest.mark.parametrize("optimizer", catalog.choices("optimizer"))
def test_every_optimizer_key(optimizer):
    assert silent_keys(f"{BRIEF} model=bandpower_mlp optimizer={optimizer}", "optimizer", eps=0.01) == []


@pytest.mark.slow
@pytest.mark.parametrize("augmentation", catalog.choices("augmentation"))
def test_every_augmentation_key(augmentation):
    small = " ".join(f"augmentation.{key}" for key in ("steps=2", "critic_steps=1", "trials_per_class=4", "width=8"))
    base = f"{DATA} protocol=holdout model=slow_lda preprocessing.tmax=1 augmentation={augmentation}"
    assert silent_keys(f"{base} {small if 'gan' in augmentation else ''}", "augmentation") == []


@pytest.mark.parametrize(
    "protocol",
    [*catalog.choices("protocol"), "holdout protocol.test_subjects=3", "within_subject protocol.test_fraction=0.3"],
)
def test_every_protocol_key(protocol):
    base = f"{DATA} dataset.subjects=1-6 dataset.sessions=5 dataset.trials=6 model=slow_lda protocol={protocol}"
    base += " protocol.trials=4" if protocol == "calibration" else ""
    assert silent_keys(base, "protocol", fits=False, unit="run" if protocol == "cross_session" else None) == []


@pytest.mark.parametrize("rate", [160, 100])
def test_every_key_of_simulated_data(rate):
    assert (
        silent_keys(f"{DATA} protocol=holdout preprocessing.tmin=-1 dataset.sfreq={rate}", "dataset", fits=False) == []
    )


@pytest.mark.parametrize("is_epoched", [False, True])
def test_every_key_of_a_users_recordings(is_epoched):
    for subject in (1, 2, 3, 4):
        signals, onsets, y = lab.random_order(subject, count=8)
        if is_epoched:
            lab.save_epochs(f"sub-{subject}", lab.cut(signals, onsets, 3), y)
        else:
            lab.save_continuous(f"sub-{subject}", signals, onsets, y)
    silent = silent_keys(f"{' '.join(lab.OWN)} protocol=holdout", "dataset", fits=False)
    # These name what the reader finds by itself, so they are used, and change nothing.
    confirming = ["axes=[trials,channels,samples]", "signals=X"] if is_epoched else ["events=annotations"]
    assert silent == [f"dataset.{key}" for key in confirming]


@pytest.mark.parametrize("dataset", [BciIv2a, BciIv2b])
def test_every_key_of_the_competitions(dataset):
    write_mat(Path("data"), dataset)
    base = f"dataset={dataset.__name__.lower()} dataset.root=data protocol=holdout"
    assert silent_keys(base, "dataset", fits=False, classes="[right_hand,left_hand]", runs=2) == []


def test_every_key_of_eegmmi(real_data):
    base = f"dataset=eegmmi dataset.root={real_data}/eegmmi dataset.subjects=1 protocol=holdout"
    assert silent_keys(base, "dataset", fits=False) == []


def ensemble(*members):
    return "model=ensemble", f"model.members=[{','.join(map(repr, members))}]"


def test_an_ensemble_hands_causal_on_and_a_members_own_keys_win():
    config = compose(
        [
            *ensemble("csp_lda dataset.channels=[C3,C4]", "eegnet optimizer=sgdm", "convnet"),
            "optimizer=rmsprop",
            "preprocessing.causal=true",
        ]
    )
    csp, eegnet, convnet = config.members
    assert (csp.preprocessing.causal, csp.preprocessing.channels) == (True, ["C3", "C4"])
    assert (eegnet.optimizer.class_name, convnet.optimizer.class_name, config.ignored) == ("SGD", "RMSprop", ())


def test_causal_reaches_the_members_of_a_stored_ensemble():
    compose(["experiment=best"]).write(Path())
    config = compose(["preprocessing.causal=true"], config_file=Path("config.yaml").absolute())
    assert [member.preprocessing.causal for member in config.members] == [True, True]


@pytest.mark.parametrize(
    ("member", "others", "words"),
    [
        ("csp_lda optimizer=sgdm", "", "optimizer=sgdm of member 1 is ignored: model=csp_lda trains no network"),
        ("csp_lda seed=3", "", "seed=3 of member 1 is ignored"),
        ("csp_lda preprocessing.tmin=-1", "", "preprocessing.tmin=-1 of member 1 is ignored: a member can only narrow"),
        ("csp_lda preprocessing.channels=[Cz,C3,C4]", "", "trials lack Cz"),
        ("rhythm_ridge model.features.personal_decay=3", "", "a model of several subjects takes model.features.decay"),
        ("csp_lda", "preprocessing.tmin=-1", "preprocessing.tmin=-1 is ignored: each member starts"),
        ("convnet trainer.max_epochs=1", "trainer.max_epochs=2", "trainer.max_epochs=2 is ignored: each member sets"),
    ],
)
def test_what_cannot_reach_a_member_is_reported(member, others, words):
    assert (
        words in work_and_words([*DATA.split(), "protocol=holdout", *ensemble(member), *others.split()], fits=True)[1]
    )
