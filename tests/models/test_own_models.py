import importlib
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.svm import SVC

import mibench
from mibench.config.composing import compose
from mibench.models.base import FitContext
from mibench.models.classical import Svm
from tests.support import OWN_MODELS, QUICK, noise_trials, read_rows

CONFIG_DIR = OWN_MODELS[1]


@pytest.mark.parametrize(
    "overrides",
    [["model=linear", "dataset.gaze=4", "trainer.max_epochs=5"], ["model=variance_lda", "preprocessing=rhythm"]],
)
def test_a_users_target_runs_and_needs_trust_to_load(overrides):
    assert mibench.run(*QUICK, *overrides, config_dir=CONFIG_DIR).metrics["accuracy"] > 0.8
    model = mibench.train(*QUICK, *overrides, config_dir=CONFIG_DIR)
    with pytest.raises(mibench.InputError, match="--trust"):
        mibench.load_model(model.path)
    X = np.random.default_rng(0).standard_normal((2, 8, model.n_times))
    np.testing.assert_array_equal(mibench.load_model(model.path, trust=True).predict_proba(X), model.predict_proba(X))


def test_an_estimator_of_vectors_gets_vectors_and_a_seed(tmp_path, monkeypatch):
    (tmp_path / "model").mkdir()
    (tmp_path / "model/forest.yaml").write_text("_target_: sklearn.ensemble.ExtraTreesClassifier\nn_estimators: 5\n")
    first = mibench.run(*QUICK, "model=forest", "output_dir=a", config_dir=tmp_path)
    monkeypatch.setenv("MIBENCH_CACHE", str(tmp_path / "other"))
    assert first.predictions.equals(
        mibench.run(*QUICK, "model=forest", "output_dir=b", config_dir=tmp_path).predictions
    )


def test_editing_a_users_model_misses_the_cache(tmp_path):
    (tmp_path / "model").mkdir()
    (tmp_path / "model/edited.yaml").write_text("_target_: edited_model.Edited\n")
    source = "from sklearn.dummy import DummyClassifier\nclass Edited(DummyClassifier): pass\n"
    paths = set()
    for text in (source, source + "# changed\n"):
        (tmp_path / "edited_model.py").write_text(text)
        paths.add(mibench.run(*QUICK, "model=edited", config_dir=tmp_path).path)
    assert len(paths) == 2
    assert len(list(tmp_path.glob(".cache/*/fold/*"))) == 10


def constant_model(name, label):
    Path("model").mkdir(exist_ok=True)
    Path("model/constant.yaml").write_text(f"_target_: {name}.Constant\n")
    Path(f"{name}.py").write_text(
        "import numpy as np\nfrom sklearn.dummy import DummyClassifier\n"
        f"class Constant(DummyClassifier):\n    def predict_proba(self, X): return np.eye(2)[[{label}] * len(X)]\n"
    )


@pytest.mark.parametrize("label", [0, "0 + 1"])
def test_a_module_that_the_caller_imported_is_imported_again_only_if_it_was_edited(label, monkeypatch):
    name = f"imported_{len(str(label))}"
    constant_model(name, 0)
    monkeypatch.syspath_prepend(Path.cwd())
    module = importlib.import_module(name)
    constant_model(name, label)
    predicted = set(mibench.run(*QUICK, "model=constant", config_dir=".").predictions.predicted)
    assert (predicted, sys.modules[name] is module) == (
        ({"left_hand"}, True) if label == 0 else ({"right_hand"}, False)
    )


def test_a_saved_model_and_a_comparison_notice_edited_code(cli):
    constant_model("changing", 0)
    status, output = cli("train", "--config-dir", ".", *QUICK, "model=constant", "output_dir=saved")
    assert (status, "mibench predict saved --trust --config-dir . FILE" in output) == (0, True), output
    assert "has changed" not in cli("export", "saved", "--trust")[1]
    mibench.sweep(*QUICK, "model=constant", "seed=0,1", config_dir=".")
    constant_model("changing", "0 + 1")
    assert "Your module changing has changed" in cli("export", "saved", "--trust")[1]
    mibench.sweep(*QUICK, "model=constant", "seed=2,3", config_dir=".")
    assert cli("compare", "runs", "output_dir=compared")[0] == 0
    assert len(read_rows("compared/models.csv")) == 2


def test_svm_decides_as_scikit_learns():
    trials, svm = noise_trials(shape=(2, 3)), Svm(C=3.0)
    train, test = trials.take(np.arange(72)), trials.take(np.arange(72, 96))
    svm.fit(train, test, FitContext())
    X, Z = ((side.X - train.X.mean(axis=0)) / train.X.std(axis=0) for side in (train, test))
    expected = SVC(C=3, gamma="auto").fit(X.reshape(72, -1), train.y).decision_function(Z.reshape(24, -1))
    logits = np.diff(np.log(svm.predict_proba(test)))[:, 0]
    np.testing.assert_allclose(logits / (2 * svm.gain_), expected, atol=5e-3)


def test_members_have_their_own_preprocessing_and_inherit_trainer_settings():
    config = compose(
        ["model=ensemble", "model.members=[csp_lda,'eegnet preprocessing.align=riemann']", "trainer.max_epochs=3"]
    )
    csp, eegnet = config.members
    assert (csp.preprocessing.l_freq, csp.trainer, config.ignored) == (8, None, ())
    assert (eegnet.preprocessing.align, eegnet.trainer.max_epochs) == ("riemann", 3)


def test_stacking_weights_the_better_member_more_and_alignment_is_marked():
    members = "model.members=[slow_lda,'csp_lda preprocessing.align=euclidean']"
    run = mibench.run(*QUICK, "dataset.trials=40", "model=ensemble", members, "model.combine=stack")
    slow, rhythm = np.mean([fold["details"]["weights"] for fold in run.result["folds"].values()], axis=0)
    assert rhythm > 2 * slow
    assert run.result["uses_unlabelled_test_signal"]
