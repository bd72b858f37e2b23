"""A trained model's folder, which holds the whole preprocessing and no pickle."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mibench.config.schema import Config
from mibench.core import archive
from mibench.core.components import is_own_class, targets_in
from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest, file_digest
from mibench.core.places import downloads_dir
from mibench.core.records import as_record, read_complete
from mibench.core.threads import limited_threads
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.result import Record, Scores
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.epoching import Layout, remove_baseline
from mibench.tracking.models import URI_SCHEMES, download_model

MANIFEST, STATE = "model.json", "state.npz"
_MODEL_PACKAGES = ("mibench.models.", "mibench.preprocessing.", "mibench.augmentation.")


@dataclass(frozen=True)
class InputLayout(Layout):
    unit: str = Trials.unit


class Manifest(Record, kw_only=True):
    """`model.json`."""

    n_trials: int
    validation: Scores
    n_parameters: int | None
    details: dict[str, Any]
    input: InputLayout
    state_sha256: str
    trained_files: list[str] | None = None  # their SHA-256. Before this key, every file that was read was trained on.

    def was_trained_on(self, sha256: str) -> bool:
        return sha256 in (self.data.files.values() if self.trained_files is None else self.trained_files)


@dataclass(frozen=True)
class SavedModel:
    path: Path
    manifest: Manifest
    config: Config
    pipeline: Pipeline

    def trials(self, X: np.ndarray, y: Any = UNLABELLED, **columns: Any) -> Trials:
        """Signals that were cut to the model's layout, as `Trials`."""
        layout, classes = self.manifest.input, self.manifest.classes
        return Trials(X, y, sfreq=layout.sfreq, ch_names=layout.ch_names, classes=classes, tmin=layout.tmin, **columns)

    def users_trials(self, X: np.ndarray) -> Trials:
        """A user's array as `Trials`, checked and with its offsets removed."""
        X, layout = np.asarray(X), self.manifest.input
        shape = (len(layout.ch_names), layout.n_times)
        if X.shape[1:] != shape or not len(X) or not np.isfinite(X).all():
            raise InputError(f"X must be finite, and shaped (trials, {shape[0]}, {shape[1]}); it is {X.shape}.")
        return self.trials(remove_baseline(X, self.pipeline.recipe, layout.sfreq))

    def probabilities(self, trials: Trials) -> np.ndarray:
        with limited_threads(1):
            return self.pipeline.predict(trials).trials


def _foreign_targets(config: Config) -> list[str]:
    """The targets from outside mibench that predicting would build. It builds no optimizer."""
    built = [[one.augmentation.section(), one.model.without("members").section()] for one in config.pipelines()]
    return [target for target in targets_in(built) if not is_own_class(target, _MODEL_PACKAGES)]


def open_model(place: str | Path, *, trust: bool) -> SavedModel:
    """Open a folder or an MLflow URI. A model that names classes from outside mibench runs them, and needs `trust`."""
    folder = Path(place)
    if str(place).startswith(URI_SCHEMES):
        folder = download_model(str(place), downloads_dir() / "models" / digest(str(place))[:16])
    manifest = as_record(Manifest, read_complete(folder / MANIFEST, "model"), folder / MANIFEST)
    config = Config.read(folder)
    if not trust and (foreign := _foreign_targets(config)):
        raise InputError(
            f"The model in {folder} runs code from outside mibench ({listing(foreign)}). "
            "If you trust where it came from, add --trust (in Python, trust=True)."
        )
    if not (folder / STATE).is_file() or file_digest(folder / STATE) != manifest.state_sha256:
        raise InputError(f"{folder / STATE} is missing or damaged. Copy the model's folder again, or train again.")
    config.check_pipelines()
    try:
        pipeline = Pipeline(config)
        pipeline.restore(archive.load(folder / STATE))
    except (archive.DamagedArchive, KeyError, TypeError) as error:
        raise InputError(f"The files in {folder} do not fit together ({error!r}). Copy the folder again.") from error
    return SavedModel(folder, manifest, config, pipeline)
