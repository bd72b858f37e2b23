"""A folder holds what it takes to run it again elsewhere, and its code runs only with --trust."""

import json
import os
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import mne
import numpy as np
import pytest

import mibench
from mibench.core.components import Component
from mibench.core.stored_code import use_stored_code
from mibench.reporting.repeating import how_to_repeat
from tests.support import OWN_METHOD, QUIET, mlflow_runs

TINY = ["protocol.folds=2", "dataset.subjects=1-3", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8"]
TINY += QUIET
MODEL = """
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

open("imported", "w").close()


def build(C):
    from .deep.er.features import measure

    return make_pipeline(FunctionTransformer(measure), LogisticRegression(C=C))
"""
MEASURE = "import numpy as np\nimport yaml\n\n\ndef measure(X):\n    return np.log(X[:, {}].var(axis=2))\n"
# `studio` and the folders in it are namespace packages.
USED = {
    "model/mine.yaml": "defaults: [base/plain@_here_, _self_]\nC: 1\n",
    "model/base/plain.yaml": "_target_: studio.model.build\n",
    "studio/model.py": MODEL,
    "studio/deep/er/features.py": "from studio_helper import measure\n",
    "studio_helper.py": MEASURE.format("2:4"),
}
UNUSED = {".env": "TOKEN=1", "model/other.yaml": "_target_: a.B\n", "studio/plots.py": "", "notes.csv": ""}
MINE = ["--config-dir", "own", "model=mine", *TINY]


def write(folder, files):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(text.encode())


def read(path):
    return json.loads(Path(path).read_bytes())


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in paths}


def predictions(folder):
    found = {path.parent.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("predictions.csv")}
    assert found
    return found


def forget_modules():
    use_stored_code(None)
    for name in [name for name in sys.modules if name.startswith("studio") or name in ("parts", "adversarial")]:
        del sys.modules[name]


def git(*arguments):
    identity = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    return subprocess.check_output(["git", "-C", "own", *identity, *arguments], text=True).strip()


@pytest.fixture(autouse=True)
def own_code():
    forget_modules()
    write("own", USED | UNUSED)
    yield
    forget_modules()


@pytest.fixture
def go_elsewhere(monkeypatch, tmp_path):
    """Move some folders to a place that has neither the user's code nor the cache, and work there."""

    def go(*folders):
        (place := tmp_path / "else where").mkdir()
        for folder in folders:
            shutil.move(folder, place)
        shutil.rmtree("own")
        forget_modules()
        monkeypatch.setenv("MIBENCH_CACHE", str(place / ".cache"))
        monkeypatch.chdir(place)

    return go


def test_a_run_holds_the_files_that_it_used_and_runs_them_only_with_trust(cli, go_elsewhere, monkeypatch):
    assert cli("run", *MINE, "output_dir=run")[0] == 0
    assert files_in("run/code") == USED
    required = dict(line.split()[0].split("==") for line in Path("run/requirements.txt").read_text().splitlines()[1:])
    assert (required["PyYAML"], required["scikit-learn"]) == tuple(
        sys.modules[n].__version__ for n in ("yaml", "sklearn")
    )
    assert "mibench" not in required
    assert "+" not in required["torch"]
    go_elsewhere("run")

    for words in (["run"], ["run", "--cfg", "job"], ["audit"], ["train"], ["inspect"]):
        status, printed = cli(*words, "--config-path", "run")
        assert (status, "add --trust" in printed, "code/studio/model.py" in printed) == (2, True, True)
    assert cli("report", "run")[0] == 0
    with monkeypatch.context() as inside:
        inside.chdir("run/code")
        assert cli("run", "--config-path", "..")[0] == cli("run", "model._target_=studio.model.build")[0] == 2
    config = Path("run/config.yaml").read_text()
    Path("run/config.yaml").write_text(config.replace("studio.model", "run.code.studio_helper"))
    assert "add --trust" in cli("run", "--config-path", "run")[1]
    Path("run/config.yaml").write_text(config)
    assert not [*Path().rglob("imported")]

    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    status, printed = cli("run", "--config-path", "run", "--trust", "output_dir=again")
    assert (status, "may differ" in printed, Path("imported").exists()) == (0, False, True)
    assert predictions("again") == predictions("run")
    assert files_in("again/code") == files_in("run/code") == USED
    assert cli("run", "--config-path", "run")[0] == 2  # The trust has ended with its command.
    assert cli(*shlex.split(read("again/result.json")["command"])[1:], "--cfg", "job")[0] == 0
    assert cli("run", "--config-path", "again", "--trust", "output_dir=again", "fresh=true")[0] == 0
    assert files_in("again/code") == USED
    assert how_to_repeat(Path("again")).command == "mibench run --config-path FOLDER --trust"

    Path("run/code/studio_helper.py").unlink()
    assert "lacks studio_helper.py" in cli("run", "--config-path", "run", "--trust")[1]


def test_the_users_own_modules_run_without_trust_and_the_stored_ones_with_it(cli):
    cli("run", *MINE, "output_dir=run")
    again = ["run", "--config-path", "run", "--config-dir", "own"]
    assert "differ" not in cli(*again, "--cfg", "job")[1]
    write("own", {"studio_helper.py": MEASURE.format("6:"), "studio/__init__.py": ""})
    status, printed = cli(*again, "output_dir=edited")
    assert (status, "differ from the stored ones in studio_helper.py" in printed) == (0, True)
    assert cli(*again, "--trust", "fresh=true", "jobs=2", "output_dir=stored")[0] == 0
    assert predictions("stored") == predictions("run") != predictions("edited")
    assert files_in("stored/code") == USED
    assert Path(sys.modules["studio_helper"].__file__).parent.name == "own"
    write("run/code", {"studio_helper.py": MEASURE.format("6:")})
    assert "Edited since it was stored" in cli(*again, "--trust", "--cfg", "job")[1]


def test_a_sweep_is_run_again_from_its_jobs_and_so_is_one_job(cli, go_elsewhere, monkeypatch):
    monkeypatch.setattr("mibench.runs.storing_code._MOST_COPIED_BYTES", 100)
    monkeypatch.setenv("STUDIO_SEED", "3")
    study = "defaults: [mibench, shared, _self_]\nskip_impossible: true\nseed: ${oc.decode:${oc.env:STUDIO_SEED}}\n"
    study += "hydra:\n  searchpath: [file://lab]\n  sweeper:\n    params:\n      preprocessing.l_freq: 8,40\n"
    write("own", {"study.yaml": study})
    write("lab", shared := {"shared.yaml": "preprocessing: {h_freq: 30}\n"})
    words = ["-cd", "own", "-cn", "study", "preprocessing.h_freq=30", "model=mine,csp_lda", "optimizer=sgdm", *TINY]
    assert cli("run", "-m", *words, "output_dir=sweep")[0] == 0
    first, second = (job["folder"] for job in read("sweep/sweep.json")["jobs"])
    assert files_in("sweep/code") == files_in(f"sweep/{first}/code") == USED | shared | {"study.yaml": study}
    assert files_in(f"sweep/{second}/code").keys() == {"study.yaml", "shared.yaml"}
    assert Path("sweep/code/study.yaml").samefile(f"sweep/{first}/code/study.yaml")
    shutil.copytree(f"sweep/{first}", "job")
    monkeypatch.delenv("STUDIO_SEED")
    go_elsewhere("sweep", "job")

    assert "add --trust" in cli("run", "--config-path", "sweep")[1]
    assert "one of its jobs" in cli("train", "--config-path", "sweep", "--trust")[1]
    assert "has swept" in cli("run", "--config-path", "sweep", "--trust", "preprocessing.l_freq=9")[1]
    assert cli("run", "--config-path", "sweep", "--trust", "output_dir=again")[0] == 0
    assert predictions("again") == predictions("sweep")
    assert files_in("again/code") == files_in("sweep/code")
    for name, keys in (
        ("sweep.json", ("name", "swept", "jobs", "skipped")),
        (f"{second}/result.json", ("name", "label")),
    ):
        assert all(read(f"again/{name}")[key] == read(f"sweep/{name}")[key] for key in keys)
    assert len(read("again/sweep.json")["skipped"]) == 2
    assert cli("run", "--config-path", "job", "--trust", "output_dir=job2")[0] == 0
    assert predictions("job2") == predictions("job")

    further = ["protocol.folds=3", "seed=3,4", "hydra/launcher=joblib", "hydra.launcher.n_jobs=1"]
    assert cli("run", "-m", "--config-path", "again", "--trust", *further, "output_dir=more")[0] == 0
    runs = [mibench.load_run(Path("more", job["folder"])) for job in read("more/sweep.json")["jobs"]]
    found = [(run.config["choices"]["model"], run.config["seed"], len(run.result["folds"])) for run in runs]
    assert found == [("mine", 3, 3), ("mine", 4, 3), ("csp_lda", 3, 3), ("csp_lda", 4, 3)]
    assert all("protocol.folds=3" in run.name and "folds=2" not in run.name for run in runs)

    shutil.rmtree(f"sweep/{second}")
    assert f"lacks the config.yaml of {second}" in cli("run", "--config-path", "sweep", "--trust")[1]


def test_swept_paths_are_replaced_in_order(cli):
    for seed, name in enumerate("ab"):
        cli("simulate", name, *TINY[1:5], f"dataset.seed={seed}")
    recordings = ["dataset=recordings", "dataset.root=a,b", "dataset.classes=[left_hand,right_hand]"]
    assert cli("run", "-m", *recordings, *QUIET, "model=csp_lda", "protocol.folds=2", "output_dir=sweep")[0] == 0
    for old, new in ("az", "by"):
        shutil.move(old, new)
    assert "dataset.root=FOLDER1,FOLDER2" in cli("run", "--config-path", "sweep")[1]
    assert "a path for each of a, b" in cli("run", "--config-path", "sweep", "dataset.root=z")[1]
    assert cli("run", "--config-path", "sweep", "dataset.root=z,y", "output_dir=again")[0] == 0
    assert predictions("again") == predictions("sweep")
    assert len(set(predictions("sweep").values())) == 2


def test_a_search_is_not_searched_again_and_keeps_its_caveat(cli):
    search = ["hydra/sweeper=optuna", "hydra.sweeper.n_trials=2", "model.shrinkage=interval(0.1,0.9)"]
    assert cli("run", "-m", *TINY, "model=csp_lda", *search, "output_dir=search")[0] == 0
    assert cli("run", "--config-path", "search", "output_dir=again")[0] == 0
    assert predictions("again") == predictions("search")
    assert read("again/sweep.json")["selections"] == read("search/sweep.json")["selections"]
    assert read("again/provenance.json")["was_searched"]


def test_a_sweep_of_an_earlier_release_is_run_again(cli):
    stored = Path(__file__).parents[1] / "released/v1/sweep"
    assert cli("run", "--config-path", stored, "--trust", "mlflow.enabled=false", "output_dir=again")[0] == 0
    assert read("again/sweep.json")["jobs"] == read(stored / "sweep.json")["jobs"]
    for job in read(stored / "sweep.json")["jobs"]:
        again, released = (mibench.load_run(Path(folder, job["folder"])) for folder in ("again", stored))
        assert sorted(again.name.split(", ")) == sorted(released.name.split(", "))
        assert list(again.predictions.p_left_hand) == pytest.approx(list(released.predictions.p_left_hand), abs=1e-4)
    assert how_to_repeat(stored) is None


@pytest.mark.slow
def test_the_example_study_gives_its_predictions_from_its_folder_alone(cli, go_elsewhere):
    shutil.copytree(OWN_METHOD, "own", dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    cli("simulate", "fif", "dataset.subjects=1-6", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8")
    runpy.run_path("own/to_lab_format.py")["convert"](Path("fif"), Path("lab"))
    study = ["experiment=whole_study", "dataset.root=lab", "trainer.max_epochs=2", "keep_models=true", *QUIET]
    assert cli("run", "--config-dir", "own", *study, "output_dir=run")[0] == 0
    assert read("run/provenance.json")["not_stored"] == ["the recordings in lab"]
    go_elsewhere("run", shutil.move("lab", "data"))

    again = ["run", "--config-path", "run", "--trust"]
    status, printed = cli(*again)
    assert (status, "Add dataset.root=FOLDER" in printed) == (2, True)
    status, printed = cli(*again, "dataset.root=data", "output_dir=again")
    assert (status, "12 files with the same SHA-256" in printed, "from the cache" in printed) == (0, True, False)
    assert predictions("again") == predictions("run")

    with pytest.raises(mibench.InputError, match="trust"):
        mibench.load_run("run").model(1)
    model = mibench.load_run("run").model(1, trust=True)
    assert Path(sys.modules[type(model.module).__module__].__file__) == Path("run/code/adversarial.py").absolute()
    use_stored_code(None)
    assert len(model.predict(min(Path("data").glob("*.lab")))) == 12


def test_a_rerun_says_which_versions_and_files_differ(cli):
    cli("simulate", "data", "dataset.subjects=1-4", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8")
    recordings = ["dataset=recordings", "dataset.root=data", "dataset.classes=[left_hand,right_hand]"]
    run = mibench.run(*recordings, *QUIET, "model=mdm", "protocol.folds=2", "output_dir=run")
    version = sys.modules["pyriemann"].__version__
    assert run.result["versions"]["pyriemann"] == version
    assert run.result["users_code"]["package sklearn"] == sys.modules["sklearn"].__version__
    assert f"pyriemann=={version}\n" in Path("run/requirements.txt").read_text()
    assert not Path("run/code").exists()

    record = read("run/provenance.json")
    record["versions"] |= {"pyriemann": "0.1", "absent-package": "2"}
    Path("run/provenance.json").write_text(json.dumps(record))
    changed, lost, moved, _ = sorted(Path("data").rglob("*.fif"))
    mne.io.read_raw(changed, preload=True).apply_function(np.negative).save(changed, overwrite=True)
    lost.unlink()
    moved.rename(moved.with_name(moved.name.replace("run-", "run-0")))
    status, printed = cli("run", "--config-path", "run")
    assert status == 0, printed
    assert f"pyriemann {version} (stored: 0.1), absent-package is not installed (stored: 2)." in printed
    names = [path.relative_to("data").as_posix() for path in (changed, lost)]
    assert "1 file with other content ({}); 1 file not read now ({}).".format(*names) in printed

    Path("run/provenance.json").write_text(json.dumps(record | {"files": {"../../secret.yaml": ""}}))
    assert "not a file within code/" in cli("run", "--config-path", "run")[1]


@pytest.mark.skipif(not shutil.which("git") or os.name == "nt", reason="needs git and a shell")
def test_the_commit_is_recorded_without_running_the_repositorys_programs(cli, go_elsewhere, ready_store, tmp_path):
    git("init", "--quiet")
    git("add", "model", "studio")
    git("commit", "--quiet", "-m", "Start")
    commit, program = git("rev-parse", "HEAD"), f"touch {tmp_path}/started"
    write("own", {"studio/model.py": f"{MODEL}# An edit.\n", ".gitattributes": "* filter=trap\n"})
    write("own", {"model/mine.yaml": USED["model/mine.yaml"].replace("\n", "\r\n")})
    for key in ("core.fsmonitor", "filter.trap.clean"):
        git("config", key, program)
    git("remote", "add", "origin", "https://user:password@example.org/lab.git")
    assert cli("run", *MINE, "mlflow.enabled=true", "output_dir=run")[0] == 0
    state = {"commit": commit, "files": sorted(USED), "uncommitted": ["studio/model.py", "studio_helper.py"]}
    assert read("run/provenance.json")["git"] == [state]
    assert "password" not in Path("run/provenance.json").read_text()
    assert mlflow_runs()[0].data.tags["mlflow.source.git.commit"] == commit
    assert not (tmp_path / "started").exists()
    git("status")
    assert (tmp_path / "started").exists()

    go_elsewhere("run")
    assert cli("train", "--config-path", "run", "--trust", "output_dir=model")[0] == 0
    assert read("model/provenance.json")["git"] == [state]
    sentence = f"from git commit {commit}, with uncommitted changes in studio/model.py, studio_helper.py."
    assert sentence in " ".join(how_to_repeat(Path("run")).sentences)


def test_the_code_is_stored_as_it_was_hashed_and_leaves_a_folder_free_for_a_corrected_command(cli, monkeypatch):
    failing = {"studio_helper.py": "def measure(X):\n    raise ZeroDivisionError\n", "studio/extra.py": ""}
    write("own", failing | {"studio/model.py": f"from . import extra\n{MODEL}"})
    assert cli("run", *MINE, "output_dir=out")[0] == 1
    assert read("out/result.json")["status"] == "failed"
    assert "studio/extra.py" in files_in("out/code")

    write("own", USED)
    load, edit = mibench.runs.runner.load, {"studio/model.py": f"{MODEL}# An edit while the run loads its data.\n"}
    monkeypatch.setattr("mibench.runs.runner.load", lambda job: write("own", edit) or load(job))
    assert cli("run", *MINE, "output_dir=out")[0] == 0
    assert files_in("out/code") == USED

    def refuse(*_):
        raise mibench.InputError("Wrong.")

    write("own", USED)
    monkeypatch.setattr("mibench.runs.runner.load", load)
    monkeypatch.setattr("mibench.runs.runner.fit_folds", refuse)
    assert cli("run", *MINE, "output_dir=refused")[0] == 2
    assert not Path("refused").exists()


def test_what_cannot_be_stored_is_listed(monkeypatch):
    exec("def share(labels, probabilities): return 0.5", names := {"__name__": "__main__"})
    monkeypatch.setattr(sys.modules["__main__"], "share", names["share"], raising=False)
    monkeypatch.delattr(sys.modules["__main__"], "__file__", raising=False)
    X = np.random.default_rng(0).normal(0, 10, (40, 4, 320))
    data = {
        "X": X,
        "y": np.arange(40) % 2,
        "subject": np.arange(40) // 10,
        "sfreq": 160,
        "ch_names": ["C3", "C4", "Cz", "Pz"],
    }
    run = mibench.run(*QUIET, "model=slow_lda", "protocol.folds=2", "metrics.a._target_=__main__.share", data=data)
    assert how_to_repeat(run.path).sentences[-1] == (
        "It does not hold the signals that were given as data=; share, which was defined in a script or notebook."
    )


def test_a_name_that_only_begins_with_mibench_is_checked_by_hydra():
    with pytest.raises(mibench.InputError):
        Component("mibench.core.files.os.system", {"command": "echo > started"}).build()
    assert not Path("started").exists()
