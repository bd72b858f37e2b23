"""Changing any key changes what is computed, or the key is reported as ignored.

A new key is under this test as soon as it is in a YAML file. A changed value that is refused fails the test, unless
the test names that key and the words of the refusal.
"""

import functools
from pathlib import Path

import pytest

import mibench
from mibench.config import catalog, unused
from mibench.config.composing import compose
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.sections import as_section
from mibench.evaluation.folds import run_fold
from mibench.models.base import FitContext
from mibench.runs.design import load, split
from tests.data.test_public_datasets import BciIv2a, BciIv2b, write_mat
from tests.evaluation.judge import recordings as lab
from tests.support import BUILT_IN_MODELS, job_of

DATA = "dataset.subjects=1-4 dataset.sessions=1 dataset.trials=13 dataset.n_chans=8 dataset.effect=0.3"
BRIEF = f"{DATA} protocol=holdout trainer.max_epochs=3 trainer.batch_size=8"
MEMBER = "{{dataset:simulated,seed:{},subjects:1-4,sessions:1,trials:6,n_chans:8}}"
POOL = f"dataset=pool dataset.members=[{MEMBER.format(1)},{MEMBER.format(2)}]"
# The value to try for each key whose value cannot simply be doubled or halved, by the key or by its last part.
OTHER = {
    "dataset.subjects": "1-3", "channels": "[C3,C4]", "task": "fists_feet", "n_chans": 19, "dataset.sfreq": 200,
    "preprocessing.sfreq": 100, "reference": "average", "notch": 50, "l_freq": 6, "h_freq": 28, "tmin": -0.5,
    "baseline": "start", "normalise": "window", "align": "euclidean", "window": 2, "stream": 1, "stride": 0.5, "pca": 3,
    "test_fraction": 0.4, "protocol.unit": "subject", "test_subjects": 2, "train_sessions": 1, "test_sessions": 1,
    "validation": 0.5, "folds": 2, "schedule": "cosine", "patience": 1, "step_epochs": 1, "betas": "[0.5,0.6]",
    "bands": "[[9,13],[15,25]]", "personal_bands": "[[9,13]]", "C": 0.001, "shrinkage": 0.5, "ridge": 0.01,
    "method": "morlet", "segment": 0.2, "activation": "relu", "output": "softmax", "combine": "product",
    "members": "[csp_lda]", "model.kernel": 5, "model.pool": 2, "kernels": "[9,7,5,3]", "fmin": 9.5, "fmax": 7,
    "heads": 1, "dataset.unit": "mV", "signals": "X", "axes": "[trials,channels,samples]", "epoch_start": -0.5,
    "events": "annotations", "pattern": "'*1*'", "channel_names": "{C3:C5}", "classes": "[right,left]", "url": "x",
    "root": "elsewhere", "max_norm": 0.01, "runs": 4, "tmax": 3.5, "exclude": "'*4*'", "sessions": 2, "init": "lecun",
    "signal": "{average:{_target_:mne.io.Raw.set_eeg_reference}}", "reader": "os.fspath",
    "preprocessing.steps": "{scale:{_target_:numpy.tanh}}", "test_datasets": 1,
}  # fmt: skip
# These keys can be changed only together with another. The other is then set both before and after the change.
NEEDS = {
    "preprocessing.stride": "preprocessing.window=2",
    "preprocessing.stream": "preprocessing.causal=true",
    "preprocessing.causal": "preprocessing.stream=null",
    "protocol.split_windows": "preprocessing.window=2",
    "model.output": "optimizer=adam",
    "model.features.fmax": "model.features.fmin=2",
}
NO_ROOT = {"dataset.root": "does not exist"}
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


def work_and_words(overrides, until="fit"):
    """Return a hash of the result of the stage "load", "split" or "fit", and the text of all notes and warnings."""
    job = job_of(*overrides)
    trials = load(job)
    work, words = [trials.digest()], [*job.config.ignored, *job.loader.inventory.notes, *trials.notes]
    if until != "load":
        design = split(job, trials)
        work = [design.examples.digest(), *(rows for fold in design.folds for rows in fold.sides)]
    if until == "fit":
        _, result = run_fold(job.config, design.examples, design.folds[0], FitContext())
        work = [result.test.round(9), result.validation.round(9), result.history]
        words += unused.sentences(job.config.typed, result.unused)
    return digest(*work), " ".join(words)


def silent_keys(base, group, *, until="fit", refused=None, **values):
    """Change each key of a group, and return the changes that had no effect and were not reported as ignored.

    `refused` gives the words of the error for each key whose new value cannot apply to this data or protocol.
    """
    base, silent, refused = base.split(), [], refused or {}
    # A model that trains no network has no such section, and must report each of its keys.
    keys = dict(leaves(as_section(compose(base))[group] or as_section(compose([]))[group], group))
    assert refused.keys() <= keys.keys()
    unchanged = functools.cache(lambda *needed: work_and_words([*base, *needed], until)[0])
    for key in keys.keys() - SAME_BY_DESIGN:
        needed = NEEDS.get(key, "").split()
        change = f"{key}={values.get(key.rpartition('.')[2]) or other_value(key, keys[key])}"
        if key in refused:
            with pytest.raises(InputError, match=refused[key]):
                work_and_words([*base, *needed, change], until)
            continue
        after, words = work_and_words([*base, *needed, change], until)
        if after == unchanged(*needed) and not (key in words and ("ignored" in words or "not used" in words)):
            silent.append(change)
    return sorted(silent)


@pytest.mark.slow
@pytest.mark.parametrize("model", BUILT_IN_MODELS)
def test_every_key_of_every_model(model):
    base = f"{BRIEF} model={model} preprocessing.tmax=3 dataset.trials=7 trainer.max_epochs=2"
    # A key has an effect in a small network too, and these take seconds at their papers' sizes.
    base += " model.pretrain_steps=4" if model == "transformer" else ""
    base += " model.spatial_filters=8 model.temporal_filters=8" if model.startswith("st_cnn") else ""
    assert silent_keys(base, "model") == []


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
    start = mibench.train(*base.split(), "trainer.max_epochs=1", "seed=5").path
    if "ensemble" in model:
        start = mibench.train(*DATA.split(), "model=convnet", "trainer.max_epochs=1").path
    schedule = "step" if "eegnet" in model else None
    assert silent_keys(base, "trainer", schedule=schedule, max_epochs=1, init=start, batch="[x,y,run]") == []


@pytest.mark.slow
@pytest.mark.parametrize("optimizer", catalog.choices("optimizer"))
def test_every_optimizer_key(optimizer):
    assert silent_keys(f"{BRIEF} model=bandpower_mlp optimizer={optimizer}", "optimizer", eps=0.01) == []


@pytest.mark.slow
@pytest.mark.parametrize("augmentation", catalog.choices("augmentation"))
def test_every_augmentation_key(augmentation):
    small = " ".join(f"augmentation.{key}" for key in ("steps=2", "critic_steps=1", "trials_per_class=4", "width=8"))
    by_batch = augmentation in ("chain", "mixup", "noise", "shift")
    model = "eegnet trainer.max_epochs=1" if by_batch else "slow_lda"
    base = f"{DATA} protocol=holdout model={model} preprocessing.tmax=1 augmentation={augmentation}"
    assert silent_keys(f"{base} {small if 'gan' in augmentation else ''}", "augmentation", members="[mixup]") == []


@pytest.mark.parametrize("model", ["eegnet", "bandpower_mlp", "csp_lda"])
def test_every_loss_key(model):
    before, _ = work_and_words([*BRIEF.split(), f"model={model}"])
    after, words = work_and_words([*BRIEF.split(), f"model={model}", "loss.label_smoothing=0.3"])
    assert (after == before) == ("loss.label_smoothing=0.3 is ignored" in words) == (model != "eegnet")


@pytest.mark.parametrize(
    "protocol",
    [*catalog.choices("protocol"), "holdout protocol.test_subjects=3", "within_subject protocol.test_fraction=0.3"],
)
def test_every_protocol_key(protocol):
    data = f"{DATA} dataset.subjects=1-6 dataset.sessions=5 dataset.trials=6"
    base = f"{POOL if protocol == 'cross_dataset' else data} model=slow_lda protocol={protocol}"
    base += " protocol.trials=4" if protocol == "calibration" else ""
    refused, unit = {}, None
    if protocol.startswith(("calibration", "cross_", "loso", "subject_independent")) or "test_subjects" in protocol:
        refused["protocol.split_windows"] = "holds out whole subjects or sessions"
    if protocol == "cross_session":
        refused["protocol.unit"], unit = "subject 1 has only 1", "run"  # Every simulated run has the number 1.
    assert silent_keys(base, "protocol", until="split", refused=refused, unit=unit) == []


@pytest.mark.parametrize("rate", [160, 100])
def test_every_key_of_simulated_data(rate):
    base = f"{DATA} protocol=holdout preprocessing.tmin=-1 dataset.sfreq={rate}"
    assert silent_keys(base, "dataset", until="load", refused={"dataset.runs": "has no run 4"}) == []


def test_every_key_of_a_pool():
    values = {"members": f"[{MEMBER.format(1)}]", "classes": "[right_hand,left_hand]"}
    assert silent_keys(POOL, "dataset", until="load", **values) == []


@pytest.mark.parametrize("is_epoched", [False, True])
def test_every_key_of_a_users_recordings(is_epoched):
    for subject in (1, 2, 3, 4):
        signals, onsets, y = lab.random_order(subject, count=8)
        if is_epoched:
            lab.save_epochs(f"sub-{subject}", lab.cut(signals, onsets, 3), y)
        else:
            lab.save_continuous(f"sub-{subject}", signals, onsets, y)
    refused = NO_ROOT | {
        "dataset.task": "task-fists_feet",
        "dataset.reader": "must return an MNE Raw",
        "dataset.runs": "no run 4",
        "dataset.sessions": "no session 2",
    }
    refused |= {"dataset.events": "no source of events named"} if is_epoched else {}
    silent = silent_keys(f"{' '.join(lab.OWN)} protocol=holdout", "dataset", until="load", refused=refused)
    # These name what the reader finds by itself, so they are used, and change nothing.
    confirming = ["axes=[trials,channels,samples]", "signals=X"] if is_epoched else ["events=annotations"]
    assert silent == [f"dataset.{key}" for key in confirming]


@pytest.mark.parametrize("dataset", [BciIv2a, BciIv2b])
def test_every_key_of_the_competitions(dataset):
    write_mat(Path("data"), dataset)
    base = f"dataset={dataset.__name__.lower()} dataset.root=data protocol=holdout"
    refused = NO_ROOT | {"dataset.subjects": "for subject 2, 3"}
    # In the 2a files written here, every trial of the tongue is marked as an artefact.
    refused |= (
        {"dataset.drop_artifacts": "no trial of class tongue"} if dataset is BciIv2a else {"dataset.runs": "no run 2"}
    )
    assert silent_keys(base, "dataset", until="load", refused=refused, classes="[right_hand,left_hand]", runs=2) == []


def test_every_key_of_eegmmi(real_data):
    base = f"dataset=eegmmi dataset.root={real_data}/eegmmi dataset.subjects=1 protocol=holdout"
    refused = NO_ROOT | {"dataset.executed": "lacks S001R07.edf", "dataset.sessions": "no session 2"}
    assert silent_keys(base, "dataset", until="load", refused=refused) == []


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
    assert (eegnet.optimizer.class_name, convnet.optimizer.class_name, len(config.ignored)) == ("SGD", "RMSprop", 1)
    assert config.ignored[0].startswith("Member 2: The learning rate is 0.003")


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
    assert words in work_and_words([*DATA.split(), "protocol=holdout", *ensemble(member), *others.split()])[1]
