from pathlib import Path

import pytest

from mibench.models.pipeline import Pipeline
from tests.support import QUICK

CASES = {
    "model=convnet_luem": "Did you mean 'convnet_luelm'",
    "modle=csp_lda": "Did you mean 'model'",
    "model.nuerons=50": "Did you mean 'model.neurons'",
    "max_epochs=3": "trainer.max_epochs",
    "+model.nuerons=50": "Did you mean 'neurons'",
    "+trainer.epochs=5": "max_epochs",
    "model=csp_lda model.neurons=5": "model=csp_lda has",
    "model.neurons=0": "from 1 to",
    "model.neurons=many": "whole number",
    "model.neurons=50,60": "use `mibench run -m`",
    "-m model.neurons=50,-1": "model.neurons=-1",
    "-m model.neurons=range(9,3)": "gives no values",
    "model.neurons=[": "key=value",
    "model.dropout=1": "below 1",
    "model=convnet model.fc1=0": "from 1 to 20,000",
    "-m model=eegnet model.kernel=64,0": "model.kernel=0",
    "model=cnn model.filters=[]": "a list of whole numbers",
    "model=cnn model.dropout=1.0": "below 1",
    "model=welch_mlp model.activation=tan": "Did you mean 'tanh'",
    "model=bandpower_mlp optimizer.damping=0": "above 0",
    "model=csp_lda model.features.n_filters=0": "model.features.n_filters=0",
    "augmentation=dcgan augmentation.steps=0": "augmentation.steps=0",
    "augmentation=dcgan augmentation.batch_size=1": "from 2 to",
    "augmentation=dcgan augmentation.trials_per_class=2.5": "whole number",
    "augmentation=dcgan augmentation.lr=0": "above 0",
    "augmentation=dcgan augmentation.subsample=2": "true or false",
    "protocol=holdout protocol.test_fraction=null": "protocol.test_subjects",
    "mlflow=3": "mlflow.enabled=",
    "model.solver=qr": "svd, lu",
    "optimizer.lr=nan": "above 0",
    "seed=-1": "from 0",
    "jobs=0": "or auto",
    "trainer=null": "needs the optimizer and trainer",
    "dataset.effect=2": "from 0 to 1",
    "dataset.subjects=9-2": "like 1-20",
    "dataset.task=left_rigth": "Did you mean 'left_right'",
    "dataset.channels=[C3,Fp3]": "no channel Fp3",
    "dataset.channels=[C3,c3.]": "twice",
    "preprocessing.h_freq=80": "Nyquist frequency, 80 Hz",
    "preprocessing.l_freq=30 preprocessing.h_freq=8": "must be below",
    "preprocessing.tmin=5": "No samples",
    "preprocessing.window=9": "4.1 s",
    "preprocessing.align=euclid": "Did you mean 'euclidean'",
    "protocol.folds=6": "more than the 5 subjects",
    "protocol.split_windows=true": "needs windows",
    "protocol.split_windows=true preprocessing.window=1": "protocol=kfold",
    "protocol=cross_session": "protocol=within_subject",
    "dataset.subjects=1": "protocol=within_subject",
    "hydra.sweep.dir=x": "only to a sweep",
    "model=ensemble model.members=[csp]": "model=csp is not known",
    "--config-dir nowhere": "not a folder",
    "output_dir=${nothing}": "cannot be resolved",
}


@pytest.mark.parametrize(("arguments", "message"), CASES.items())
def test_a_wrong_override_is_refused_before_any_training(cli, monkeypatch, arguments, message):
    monkeypatch.setattr(Pipeline, "fit", None)
    status, output = cli("run", *QUICK, *arguments.split())
    assert (status, message in output) == (2, True), output
    assert not Path("runs").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run dataset=eegmmi dataset.root=no(where),é", "no(where),é does not exist"),
        ("run dataset=eegmmi dataset.root=. dataset.subjects=3", "S003R04.edf"),
        ("run dataset=eegmmi dataset.subjects=110", "within 1-109"),
        ("run model=convnet optimizer=lm jobs=1 dataset.trials=4", "model=bandpower_mlp"),
        ("run preprocessing.tmax=0.5 jobs=1 dataset.trials=4", "at least 128 samples"),
        ("run model=csp_lda augmentation=mirror dataset.channels=[C3,Cz] jobs=1", "their opposite"),
        ("run dataset=recordings dataset.root=. dataset.eog=maybe", "dataset.eog=maybe is the text"),
        ("run dataset=bciiv2a dataset.drop_artifacts=1", "true or false"),
        ("rnu", "Did you mean 'run'"),
        ("list modle", "Did you mean 'model'"),
        ("ui", "mibench run"),
        ("upload .", "holds no run"),
        ("cache --prune lots", "not a size"),
        ("reproduce altan", "Did you mean 'altan2021'"),
        ("predict nowhere file.edf", "has no model.json"),
    ],
)
def test_other_mistakes_are_refused_with_advice(cli, arguments, message):
    status, output = cli(*arguments.split())
    assert (status, message in output) == (2, True), output
    assert not Path("runs").exists()


def test_a_folder_with_other_work_is_left_untouched(cli):
    arguments = ["run", *QUICK, "model=csp_lda", "output_dir=out"]
    assert cli(*arguments)[0] == 0
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    for other in (["seed=1"], ["-m", "seed=1,2"]):
        status, output = cli(*arguments, *other)
        assert (status, "Choose another output_dir" in output) == (2, True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# für\n_target_: x.Y\n".encode("cp1252"), "mine.yaml is not in UTF-8"),
        ("_target_: x.Y\n".encode("utf-16"), "mine.yaml is not in UTF-8"),
        (b'_target_: mibench.models.classical.Logistic\nC: "0.5"\n', "is the text '0.5'"),
        (b"_target_: x.Y\n", "x.Y was not found"),
        (b"_target_: x.Y\n\tC: 1\n", "line 2"),
    ],
)
def test_a_users_yaml_is_refused_with_its_cause(cli, tmp_path, content, message):
    (tmp_path / "model").mkdir()
    (tmp_path / "model/mine.yaml").write_bytes(content)
    status, output = cli("run", "--config-dir", tmp_path, "model=mine")
    assert (status, message in output) == (2, True), output


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["compare", "runs", "--baseline", "csp_lda"], "baseline=VALUE"),
        (["report", "--output-dir=sent", "runs"], "output_dir=VALUE"),
        (["run", "--model", "csp_lda"], "model=VALUE"),
        (["run", "--fast"], None),
    ],
)
def test_a_setting_that_is_typed_as_a_flag_is_shown_as_a_setting(cli, capsys, words, hint):
    with pytest.raises(SystemExit, match="2"):
        cli(*words)
    error = capsys.readouterr().err.partition("unrecognized arguments: --")[2]
    assert error
    assert hint in error if hint else "VALUE" not in error
