"""A trained model's folder, which holds the whole preprocessing and no pickle."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from msgspec import Struct, field, structs

from mibench.config.schema import Config
from mibench.core import archive
from mibench.core.components import is_own_class, targets_in
from mibench.core.directories import downloads_dir
from mibench.core.errors import InputError, counted, listing
from mibench.core.files import write_json
from mibench.core.hashing import digest, file_digest
from mibench.core.records import as_record, read_complete, write_record
from mibench.core.threads import limited_threads
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.result import Caveat, Metrics, Record, Scores
from mibench.models.continuous import ContinuousDecoder
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE
from mibench.preprocessing.epoching import TrialFormat, remove_baseline
from mibench.tracking.models import URI_SCHEMES, download_model

MANIFEST, STATE = "model.json", "state.npz"
TO_CALIBRATE = (
    "Run `mibench calibrate MODEL_DIR FILE...` once on the person's recordings, labelled or not, and use the model "
    "that it writes. Or train with experiment=bci, which needs no session."
)
_MODEL_PACKAGES = ("mibench.models.", "mibench.preprocessing.", "mibench.augmentation.")


@dataclass(frozen=True)
class InputFormat(TrialFormat):
    unit: str = Trials.unit


class HeldOut(Struct, kw_only=True):
    metrics: Metrics
    n_folds: int
    chance: float
    beats_chance: bool
    accuracy_before: float  # of the model that was given, on the same trials
    caveats: list[Caveat]


class Calibrated(Struct, kw_only=True):
    """One run of `mibench calibrate`."""

    of: str  # the SHA-256 of the state that it started from
    files: dict[str, str]  # their names by their SHA-256, since files from several folders may share a name
    n_labelled: int
    seconds: float  # of signal
    notes: list[str]
    held_out: HeldOut | None


class StreamFacts(Struct, kw_only=True):
    """Of the decoders that `preprocessing.stream` asks for. Accuracies are per validation window."""

    window: float  # seconds
    window_accuracy: float
    gate_accuracy: float | None = None  # None if it has no gate


class Manifest(Record, kw_only=True):
    """`model.json`."""

    n_trials: int
    validation: Scores
    n_parameters: int | None
    details: dict[str, Any]
    input: InputFormat
    state_sha256: str
    trained_files: list[str] | None = None  # their SHA-256. Before this key, every file that was read was trained on.
    stream: StreamFacts | None = None
    calibrations: list[Calibrated] = field(default_factory=list)

    @property
    def trained_hashes(self) -> list[str]:
        return list(self.data.files.values()) if self.trained_files is None else self.trained_files


@dataclass(frozen=True)
class SavedModel:
    path: Path
    manifest: Manifest
    config: Config
    pipeline: Pipeline
    continuous: ContinuousDecoder | None

    @property
    def needs_sessions(self) -> bool:
        """Whether it takes its reference from the very trials that it is asked about."""
        return self.config.aligns_sessions and not self.manifest.calibrations

    @property
    def window_samples(self) -> int:
        """How much of a stream a decision reads."""
        return self.continuous.n_times if self.continuous else self.manifest.input.n_times

    @property
    def segment_samples(self) -> int:
        """The length of the pieces in which a signal without cues is shown to its references."""
        layout = self.manifest.input
        return (
            layout.n_times
            if self.config.aligns_sessions
            else layout.rest_samples(self.pipeline.preprocessing) or layout.n_times
        )

    def poor_reference(self, n_trials: int) -> str | None:
        if not self.needs_sessions or n_trials >= FEWEST_FOR_A_REFERENCE:
            return None
        verdict = "the answer is the same whatever the signal" if n_trials == 1 else "the answers mean little"
        return (
            f"This model aligns to the trials that it is given, and {counted(n_trials, 'trial')} cannot form a "
            f"reference ({FEWEST_FOR_A_REFERENCE} can): {verdict}. {TO_CALIBRATE}"
        )

    def state(self) -> dict[str, Any]:
        return self.pipeline.state() | {"stream": self.continuous and self.continuous.state()}

    def copy(self) -> "SavedModel":
        """As if it were saved and opened again, so that one can learn without the other."""
        return _restored(self.path, self.manifest, self.config, self.state())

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
        return self.trials(remove_baseline(X, self.pipeline.preprocessing, layout.sfreq))

    def probabilities(self, trials: Trials) -> np.ndarray:
        with limited_threads(1):
            return self.pipeline.predict(trials).trials


def _restored(folder: Path, manifest: Manifest, config: Config, state: dict[str, Any]) -> SavedModel:
    pipeline, continuous = Pipeline(config), None
    pipeline.restore(state)
    if config.preprocessing.stream:
        continuous = ContinuousDecoder(config, manifest.input.n_times, manifest.input.sfreq)
        continuous.restore(state["stream"])
    return SavedModel(folder, manifest, config, pipeline, continuous)


def save_model(model: SavedModel) -> None:
    """Write its folder, with the hash of the state in the manifest. That says `complete` only at the end."""
    manifest = model.manifest
    keys = {key: getattr(manifest, key) for key in ("format_version", "name", "fingerprint", "command", "time")}
    write_json(model.path / MANIFEST, keys | {"status": "saving"})
    archive.save(model.path / STATE, model.state())
    model.config.write(model.path)
    write_record(model.path / MANIFEST, structs.replace(manifest, state_sha256=file_digest(model.path / STATE)))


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
        return _restored(folder, manifest, config, archive.load(folder / STATE))
    except (archive.DamagedArchive, KeyError, TypeError) as error:
        raise InputError(f"The files in {folder} do not fit together ({error!r}). Copy the folder again.") from error
