"""Logs saved models to MLflow and downloads them. Their flavour names a loader in mibench, so nothing is pickled."""

import re
import shutil
import tempfile
import time
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

import numpy as np
from msgspec.structs import replace

import mibench
from mibench.config.catalog import conf_dir
from mibench.core.errors import InputError
from mibench.tracking import store
from mibench.tracking.entry import Entry
from mibench.tracking.failures import short_cause
from mibench.tracking.tracker import Tracker

URI_SCHEMES = ("models:/", "runs:/")
_FOLDER = "model"


def _copy_of_mibench(folder: Path) -> Path:
    """Copy the package into `folder` as a wheel would hold it. A model includes it, as no package index has it."""
    copy = folder / "mibench"
    shutil.copytree(Path(mibench.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(conf_dir(), copy / "conf", dirs_exist_ok=True)
    return copy


def _requirements() -> list[str]:
    """Return mibench's requirements at their installed versions, without a suffix such as +cpu, which PyPI lacks."""
    names = (re.split(r"[^\w.-]", line)[0] for line in metadata.requires("mibench") or [] if "extra ==" not in line)
    return [f"{name}=={metadata.version(name).partition('+')[0]}" for name in names]


def log_model(
    tracker: Tracker,
    entry: Entry,
    files: Sequence[Path],
    shapes: tuple[tuple[int, ...], tuple[int, ...]],
) -> str:
    """Log a saved model's files as an MLflow model in the run of `entry`, and return its `models:/` URI.

    `shapes` holds the shapes of the input and of the output for one trial.
    """
    mlflow, client = store.import_mlflow(), tracker.client
    # The signature has no input, because it would have to name float32 or float64, and MLflow would refuse the other.
    outputs = mlflow.types.Schema([mlflow.types.TensorSpec(np.dtype("float64"), (-1, *shapes[1]))])
    tracker.log(entry)
    run_id = tracker.run_id(entry)
    logged = client.create_logged_model(tracker.experiment_id, name="decoder", source_run_id=run_id)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, _FOLDER)
        folder.mkdir()
        for file in files:
            shutil.copy(file, folder)
        mlflow.pyfunc.save_model(
            Path(scratch, "package"),
            loader_module="mibench._pyfunc",
            data_path=str(folder),
            code_paths=[str(_copy_of_mibench(Path(scratch)))],
            signature=mlflow.models.ModelSignature(outputs=outputs),
            metadata={"input_shape": [-1, *shapes[0]], "input_unit": "uV"},
            pip_requirements=_requirements(),
        )
        client.log_model_artifacts(logged.model_id, str(Path(scratch, "package")))
    client.log_outputs(run_id, [mlflow.entities.LoggedModelOutput(logged.model_id, 0)])
    client.finalize_logged_model(logged.model_id, "READY")
    tracker.log(replace(entry, status="FINISHED", seconds=time.time() - entry.started))
    return f"models:/{logged.model_id}"


def download_model(uri: str, destination: Path) -> Path:
    """Download a logged model and return its folder. MLflow's own loader is avoided, as it runs any flavour's code."""
    mlflow = store.import_mlflow()
    destination.mkdir(parents=True, exist_ok=True)
    previous_uri = mlflow.get_tracking_uri() if mlflow.is_tracking_uri_set() else None
    store.open_existing(previous_uri or store.tracking_uri())
    mlflow.set_tracking_uri(previous_uri or store.tracking_uri())
    try:
        return Path(mlflow.artifacts.download_artifacts(uri, dst_path=str(destination)), "data", _FOLDER)
    except mlflow.exceptions.MlflowException as error:
        raise InputError(f"MLflow has no model {uri} ({short_cause(error)}). Check MLFLOW_TRACKING_URI.") from error
    finally:
        mlflow.set_tracking_uri(previous_uri)
