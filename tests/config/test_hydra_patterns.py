"""Hydra's tutorial and its common patterns, with a user's own folder of YAML files."""

import json
import logging
from pathlib import Path

import hydra
import pytest
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

import mibench
from mibench.config.composing import compose
from mibench.config.request import Request
from mibench.core.errors import InputError
from mibench.runs.grid import plan_grid
from tests.support import QUICK, SMALL, mlflow_runs, read_rows

GLOBAL = "# @package _global_\n"
CSP = [*QUICK, "protocol=holdout", "model=csp_lda"]
GRID = f"""{GLOBAL}hydra:
  sweeper:
    params:
      model.features.n_filters: 2,4
      seed: range(2)
"""


def write(**files):
    """Write the files into `conf`. Two underscores in a name stand for a slash."""
    for name, text in files.items():
        path = Path("conf", *name.split("__")).with_suffix(".yaml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def composed(*overrides):
    return compose(overrides, "conf")


def swept(sweep):
    return [tuple(run.result["swept"].values()) for run in sweep.runs]


def test_sweeper_params_of_an_experiment_make_the_jobs_and_a_typed_key_replaces_its_own():
    write(experiment__grid=GRID)
    sweep = mibench.sweep(*CSP, "experiment=grid", config_dir="conf")
    assert swept(sweep) == [("2", "0"), ("2", "1"), ("4", "0"), ("4", "1")]
    assert not any(run.result["warnings"] for run in sweep.runs)
    assert swept(mibench.sweep(*CSP, "experiment=grid", "seed=7", config_dir="conf")) == [("2",), ("4",)]
    assert "only to a sweep" in mibench.run(*CSP, "experiment=grid", config_dir="conf").result["warnings"][0]


def test_hydra_mode_makes_a_sweep_and_its_folder_is_hydra_sweep_dir(cli):
    write(experiment__grid=f"{GRID}  mode: MULTIRUN\n  sweep:\n    dir: grids/${{hydra.runtime.choices.model}}\n")
    assert cli("run", "-cd", "conf", *CSP, "+experiment=grid")[0] == 0
    assert len(read_rows("grids/csp_lda/sweep.csv")) == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plugin", "settings", "n_jobs"),
    [
        ("launcher: joblib", "  launcher: {n_jobs: 1}\n", 4),
        ("sweeper: optuna", "    n_trials: 3\n    n_jobs: 1\n", 3),
    ],
)
def test_an_experiment_can_choose_the_launcher_or_the_sweeper(plugin, settings, n_jobs):
    write(experiment__grid=GRID.replace(GLOBAL, f"{GLOBAL}defaults:\n  - override /hydra/{plugin}\n") + settings)
    write(trainer__short="max_epochs: 1\n")
    sweep = mibench.sweep(*CSP, "experiment=grid", "trainer=short", "preprocessing.signal=laplacian", config_dir="conf")
    assert (len(sweep.runs), sweep.failures) == (n_jobs, {})
    assert (sweep.path / ".launch").is_dir()
    assert {run.config["model"]["features"]["n_filters"] for run in sweep.runs} <= {2, 4}


def test_hydras_resolvers(monkeypatch):
    monkeypatch.setenv("STUDY", "pilot")
    tags = {"cwd": "${hydra:runtime.cwd}", "model": "${hydra:runtime.choices.model}", "job": "${hydra:job.name}"}
    tags |= {"env": "${oc.env:STUDY}", "year": "${now:%Y}", "out": "${hydra:runtime.output_dir}", "up": "${...seed}"}
    write(
        experiment__tagged=GLOBAL + yaml.safe_dump({"mlflow": {"tags": tags}, "hydra": {"run": {"dir": "at/${seed}"}}})
    )
    config = composed("experiment=tagged", "model=eegnet", "seed=3")
    assert int(config.mlflow.tags.pop("year")) > 2000
    expected = {"cwd": str(Path.cwd()), "model": "eegnet", "job": "mibench", "env": "pilot", "out": "at/3", "up": 3}
    assert (config.mlflow.tags, config.output_dir, config.ignored) == (expected, "at/3", ())
    assert not HydraConfig.initialized()
    with pytest.raises(InputError, match="known only for a single run that sets output_dir"):
        composed("mlflow.run_name=${hydra:runtime.output_dir}")
    jobs = plan_grid(Request(["model=csp_lda,tangent_lr", "seed=${hydra:job.num}"])).jobs
    assert [job.config.seed for job in jobs] == [0, 1]


def test_a_resolver_of_ones_own_works_once_it_is_registered():
    with pytest.raises(InputError, match="register it in Python"):
        compose(["seed=${twice:2}"])
    OmegaConf.register_new_resolver("twice", lambda number: 2 * number)
    try:
        assert compose(["seed=${twice:2}"]).seed == 4
    finally:
        OmegaConf.clear_resolver("twice")


def test_variables_can_be_read_swept_and_logged(ready_store):
    write(
        experiment__banded=f"{GLOBAL}low: 8\npreprocessing:\n  l_freq: ${{low}}\n",
        paths__mine="results: out\nspare: ???\n",
    )
    overrides = [*SMALL, "jobs=1", "model=csp_lda", "protocol=holdout", "experiment=banded", "paths=mine"]
    sweep = mibench.sweep(*overrides, "output_dir=${paths.results}", "low=6,9", config_dir="conf")
    assert [(run.config["preprocessing"]["l_freq"], run.result["warnings"]) for run in sweep.runs] == [(6, []), (9, [])]
    assert (sweep.path.name, sorted(run.data.params["low"] for run in mlflow_runs())) == ("out", ["6", "9"])
    assert compose(["+width=7", "model.neurons=${width}"]).model.settings["neurons"] == 7


def test_a_variable_that_nothing_reads_is_reported_and_a_misspelt_section_refused():
    write(experiment__spare=f"{GLOBAL}notes: hello\n", experiment__typo=f"{GLOBAL}trainr: {{max_epochs: 1}}\n")
    assert "notes is ignored" in composed("experiment=spare").ignored[0]
    with pytest.raises(InputError, match="Did you mean 'trainer'"):
        composed("experiment=typo")


def test_arguments_within_lists_and_those_that_a_file_lacks():
    write(
        model__svm="_target_: sklearn.pipeline.make_pipeline\n_args_:\n  - {_target_: mne.decoding.CSP}\n"
        "  - {_target_: sklearn.svm.SVC, C: 1}\n"
    )
    settings = composed("model=svm", "model._args_.1.C=3", "+model._args_.1.kernel=poly").model.settings
    assert settings["_args_"][1] == {"_target_": "sklearn.svm.SVC", "C": 3, "kernel": "poly"}
    with pytest.raises(InputError, match=r"SVC takes 'kernel'.*\+model\._args_\.1\.kernel=poly"):
        composed("model=svm", "model._args_.1.kernel=poly")
    with pytest.raises(InputError, match=r"Did you mean 'model\._args_\.1\.C'"):
        composed("model=svm", "model._args_.1.CC=3")


@pytest.mark.parametrize("plus", ["", "+"])
def test_a_group_is_chosen_with_or_without_a_plus(plus):
    write(trainer__short="max_epochs: 2\n", trainer__long="max_epochs: 200\n")
    write(experiment__quick=f"{GLOBAL}defaults:\n  - /trainer: short\n")
    assert composed("model=eegnet", f"{plus}trainer=short").trainer.max_epochs == 2
    assert composed("experiment=quick", f"{plus}trainer=long").trainer.max_epochs == 200
    for key in ("preprocessing.signal", "preprocessing/signal"):
        assert list(composed(f"{plus}{key}=[ica_eyes,laplacian]").preprocessing.signal) == ["ica_eyes", "laplacian"]
    with pytest.raises(InputError, match="Did you mean 'short'"):
        composed(f"{plus}trainer=shrot")


@pytest.mark.parametrize(
    ("group", "text", "words"),
    [
        ("experiment", f"---\n{GLOBAL}seed: 1\n", "has '---' above its '# @package _global_' line"),
        ("model", f"# Mine\n{GLOBAL}model: {{_target_: a.B}}\n", "has '# Mine' above"),
        ("experiment", f"---\n{GLOBAL}defaults:\n  - override /model: eegnet\n", "has '---' above"),
        ("debug", f"---\n{GLOBAL}seed: 1\n", "has '---' above"),
        ("experiment", f"\ufeff{GLOBAL}seed: 1\n", "byte order mark"),
        ("experiment", "seed: 1\n", "first line must be '# @package _global_'"),
        ("model", "model: {_target_: a.B}\n", "first line must be"),
        ("experiment", "", "is empty"),
        ("model", "# To do\n", "is empty"),
        ("experiment", f"{GLOBAL}defaults:\n  - override /trainer: short\n", "Leave out the word 'override'"),
    ],
)
def test_a_faulty_file_is_named_with_the_cause(group, text, words):
    write(**{f"{group}__mine": text}, trainer__short="max_epochs: 2\n")
    with pytest.raises(InputError, match=rf"mine\.yaml .*{words}"):
        composed(f"{group}=mine")


def test_a_python_session_sees_the_edit_of_a_file_at_any_depth():
    write(model__cnn__small=f"{GLOBAL}defaults:\n  - /model/eegnet\n  - cnn/sizes/base\n")
    for filters in (3, 5):
        write(model__cnn__sizes__base=f"{GLOBAL}model: {{filters: {filters}}}\n")
        assert composed("model=cnn/small").model.settings["filters"] == filters


def test_several_experiments_packages_globs_and_an_empty_optional_file():
    write(experiment__one=f"{GLOBAL}seed: 1\n", experiment__two=f"{GLOBAL}threads: 2\n", callbacks__none="")
    write(scaler__robust="_target_: sklearn.preprocessing.RobustScaler\n")
    config = composed("experiment=[one,two]", "callbacks=none", "+scaler@preprocessing.steps.scale=robust")
    assert (config.seed, config.threads, list(config.preprocessing.steps)) == (1, 2, ["scale"])
    jobs = plan_grid(Request(["model=glob(csp_*,exclude=*svm)", "experiment=glob([one,two])"], Path("conf"))).jobs
    assert [list(job.swept.values()) for job in jobs] == [["csp_lda", "one"], ["csp_lda", "two"]]


def test_a_primary_config_of_ones_own_with_its_groups_and_search_path(cli):
    Path("shared/protocol").mkdir(parents=True)
    Path("shared/protocol/three.yaml").write_text("defaults: [kfold, _self_]\nfolds: 3\n")
    write(study="defaults: [config, _self_, override model: mine]\nseed: 4\nhydra:\n  searchpath: [file://shared]\n")
    write(model__mine=f"{GLOBAL}defaults: [csp_lda]\n", model__other=f"{GLOBAL}defaults: [ensemble]\n")
    for choice, name in (([], "mine"), (["model=other"], "other")):
        status, output = cli("run", "-cp", "conf", "-cn", "study", "protocol=three", *choice, "--cfg", "job")
        config = yaml.safe_load(output)
        assert (status, config["seed"], config["protocol"]["folds"], config["choices"]["model"]) == (0, 4, 3, name)


def test_a_structured_config_in_the_store_and_a_caller_that_uses_hydra():
    store = ConfigStore.instance()
    store.store("stored", {"_target_": "sklearn.svm.SVC", "C": 2}, group="model")
    try:
        with hydra.initialize(None, version_base="1.3"):
            assert compose(["model=stored", "model.C=5"]).model.settings == {"C": 5}
            assert hydra.compose(overrides=["+a=1"]) == {"a": 1}
    finally:
        del store.repo["model"]


@pytest.mark.parametrize(
    "setting", ["hydra.job.chdir=true", "hydra.verbose=true", "+hydra.job.env_set.A=1", "hydra.output_subdir=x"]
)
def test_a_setting_of_hydra_without_effect_is_reported(setting):
    (notice,) = compose([setting]).ignored
    assert notice.startswith(".".join(setting.lstrip("+").partition("=")[0].split(".")[:3]) + " is ignored: ")


def test_cfg_package_and_info(cli):
    level = logging.getLogger().level
    assert yaml.safe_load(cli("run", "protocol=kfold", "--cfg", "job", "-p", "protocol")[1])["folds"] == 10
    assert set(yaml.safe_load(cli("run", "--cfg", "hydra")[1])) == {"hydra"}
    assert {"hydra", "model"} <= set(yaml.safe_load(cli("run", "--cfg", "all")[1]))
    assert "preprocessing: mu_beta" in cli("run", "model=csp_lda", "--info", "defaults-tree")[1]
    assert logging.getLogger().level == level
    assert cli("run", "--cfg", "job", "-p", "protcol")[0] == 2


@pytest.mark.parametrize(
    ("grid", "kept"),
    [
        (["preprocessing.l_freq=8,13", "preprocessing.h_freq=12,30"], [("8", "12"), ("8", "30"), ("13", "30")]),
        (["preprocessing.l_freq=13,8", "preprocessing.h_freq=12"], [("8",)]),
        (["preprocessing.h_freq=300,30"], [("30",)]),
        pytest.param(
            ["preprocessing.h_freq=5,20,30", "hydra/launcher=joblib"], [("20",), ("30",)], marks=pytest.mark.slow
        ),
    ],
)
def test_impossible_jobs_refuse_the_grid_and_the_message_names_the_key_that_skips_them(cli, grid, kept):
    status, output = cli("run", "-m", *CSP, *grid, "output_dir=out")
    assert (status, "add skip_impossible=true" in output) == (2, True)
    status, output = cli("run", "-m", *CSP, *grid, "output_dir=out", "skip_impossible=true")
    record = json.loads(Path("out/sweep.json").read_bytes())
    assert (status, [tuple(job["swept"].values()) for job in record["jobs"]]) == (0, kept)
    assert len(record["skipped"]) == output.count("Skipped the job with") == 1
    assert [row["status"] for row in read_rows("out/sweep.csv")] == ["complete"] * len(kept) + ["skipped"]
    assert "Skipped the job" in Path("out/report.html").read_text("utf-8")


def test_a_fault_that_every_job_has_is_not_skipped(cli):
    for flag in ([], ["skip_impossible=true"]):
        status, output = cli("run", "-m", *CSP, "seed=0,1", "preprocessing.l_frq=3", *flag)
        assert (status, "no setting" in output, "add skip_impossible" in output) == (2, True, False)


def test_in_a_primary_config_of_ones_own_an_experiment_wins_and_overrides_any_group():
    write(
        trainer__default="_target_: lightning.pytorch.trainer.Trainer\nmax_epochs: 3\n", trainer__short="patience: 1\n"
    )
    write(experiment__mine=f"{GLOBAL}defaults:\n  - override /trainer: short\nseed: 7\n")
    write(config="defaults: [mibench, trainer: default, _self_, experiment: null]\nseed: 1\n")
    plain, chosen = (compose(texts, None, Path("conf/config.yaml").absolute()) for texts in ([], ["experiment=mine"]))
    assert (plain.seed, plain.trainer.max_epochs, chosen.seed, chosen.trainer.patience) == (1, 3, 7, 1)
    Path("conf/config.yaml").unlink()
    write(study="defaults: [config, trainer: default, _self_]\n")
    with pytest.raises(InputError, match="start the defaults list with 'mibench'"):
        compose(["experiment=mine"], None, Path("conf/study.yaml").absolute())


def test_a_file_that_a_built_in_one_hides_is_reported():
    write(model__cnn="_target_: mine.Cnn\n")
    assert composed("model=cnn").ignored[0].startswith("model/cnn.yaml in --config-dir is ignored")


def test_a_file_can_name_its_steps_and_only_one_that_exists_can_be_left_out():
    write(experiment__clean=f"{GLOBAL}defaults:\n  - /preprocessing/signal: [ica_eyes, laplacian]\n")
    write(experiment__named=f"{GLOBAL}preprocessing:\n  signal: laplacian\n")
    assert composed("experiment=clean", "preprocessing.steps=reject").step_order() == [
        "ica_eyes",
        "laplacian",
        "reject",
    ]
    both = "preprocessing.signal=[ica_eyes,laplacian]"
    assert composed(both, "preprocessing.signal.laplacian=null").step_order() == ["ica_eyes"]
    for overrides, words in (
        ([both, "preprocessing.signal.laplacain=null"], "Did you mean 'preprocessing.signal.laplacian'"),
        (["preprocessing.steps=laplacian"], "Write preprocessing.signal=laplacian"),
        (["preprocessing.steps.reject.threshold=9"], "Add preprocessing.steps=reject"),
        (["experiment=named"], "write '- /preprocessing/signal: laplacian' in the defaults list"),
        (["metrics=[accuracy,kappa]"], "always in result.json"),
    ):
        with pytest.raises(InputError, match=words):
            composed(*overrides)


def test_only_lightnings_own_trainer_can_be_named():
    assert compose(["trainer._target_=pytorch_lightning.Trainer"]).trainer == compose([]).trainer
    with pytest.raises(InputError, match="_target_"):
        compose(["trainer._target_=my_lightning.Trainer"])
