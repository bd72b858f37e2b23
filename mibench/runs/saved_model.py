"""Saves and opens a trained model. Its folder includes all of the preprocessing, and contains no pickle."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from msgspec import Struct, field, structs

from mibench.config.schema import Config
from mibench.core import archive, progress, shell
from mibench.core.components import Section, is_own_class, targets_in
from mibench.core.directories import downloads_dir
from mibench.core.errors import InputError, counted, listing
from mibench.core.files import write_json
from mibench.core.hashing import digest, file_digest
from mibench.core.records import MANIFEST, STATE, as_record, read_complete, write_record
from mibench.core.threads import limited_threads
from mibench.core.users_code import users_code_version
from mibench.data.members import members_of
from mibench.data.readers.users_reader import reader_component
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.judge.starting_weights import TrainingData
from mibench.evaluation.result import Caveat, Metrics, Record, Scores
from mibench.evaluation.stored import RESULT
from mibench.models.continuous import ContinuousDecoder, saved_state
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE
from mibench.preprocessing.epoching import TrialFormat, remove_baseline
from mibench.preprocessing.signal.applying import SignalSteps
from mibench.runs.trained_trials import TrainedTrials
from mibench.tracking.models import URI_SCHEMES, download_model

CALIBRATION_ADVICE = (
    "Run `mibench calibrate MODEL_DIR FILE...` once on the person's recordings, labelled or not, and use the model "
    "that it writes. Or train with experiment=bci, which needs no session."
)
# A saved model may name the classes that are defined in these packages without the user's `--trust`.
_MODEL_PACKAGES = ("mibench.models.", "mibench.preprocessing.", "mibench.augmentation.")


@dataclass(frozen=True)
class InputFormat(TrialFormat):
    """The sampling rate, channels, time span and unit of the trials that a saved model takes."""

    unit: str = Trials.unit


class HeldOutScore(Struct, kw_only=True):
    """The cross-validated score of a calibration, on the person's own labelled trials."""

    metrics: Metrics
    n_folds: int
    chance: float
    beats_chance: bool
    accuracy_before: float  # the accuracy on the same trials before this calibration
    caveats: list[Caveat]
    model_caveats: list[Caveat] = field(default_factory=list)  # These concern the model, whatever the trials are.


class CalibrationRecord(Struct, kw_only=True):
    """The record of one run of `mibench calibrate`."""

    of: str  # the SHA-256 of the model's state before this calibration
    files: dict[str, str]  # maps each file's SHA-256 to its name, since files in different folders may share a name
    n_labelled: int
    seconds: float  # the total length of the signal that was used
    notes: list[str]
    held_out: HeldOutScore | None


class StreamFacts(Struct, kw_only=True):
    """The window length and per-window validation accuracies of the decoders that `preprocessing.stream` adds."""

    window: float  # seconds
    window_accuracy: float
    gate_accuracy: float | None = None  # None if the model has no gate, which tells imagery from rest


class Manifest(Record, kw_only=True):
    """The contents of `model.json`."""

    n_trials: int
    validation: Scores
    n_parameters: int | None
    details: dict[str, Any]
    input: InputFormat
    state_sha256: str
    # The SHA-256 of each training file. A manifest without this key was trained on all the files in `data`.
    trained_files: list[str] | None = None
    # What the weights of `trainer.init` were trained on.
    started_from: list[TrainingData] = field(default_factory=list)
    signal_channels: list[str] | None = None  # The channels that `preprocessing.signal` is given, if it has steps.
    stream: StreamFacts | None = None
    calibrations: list[CalibrationRecord] = field(default_factory=list)

    @property
    def trained_hashes(self) -> list[str]:
        """The SHA-256 of every file that the model was trained on."""
        return list(self.data.files.values()) if self.trained_files is None else self.trained_files


@dataclass(frozen=True)
class SavedModel:
    """A trained model and its folder.

    `pipeline` classifies cued trials. `continuous` classifies windows of a stream, and exists only if the model was
    trained with `preprocessing.stream`.
    """

    path: Path
    manifest: Manifest
    config: Config
    pipeline: Pipeline
    continuous: ContinuousDecoder | None

    @property
    def recorded_channels(self) -> tuple[str, ...]:
        """The channels that a file or a stream must have. Signal steps may turn them into others."""
        return tuple(self.manifest.signal_channels or self.manifest.input.ch_names)

    @cached_property
    def trained_trials(self) -> TrainedTrials:
        return TrainedTrials.read(self.path)

    @property
    def signal_steps(self) -> SignalSteps:
        return SignalSteps(self.pipeline.preprocessing, self.recorded_channels)

    @property
    def signal_steps_notice(self) -> str | None:
        """A sentence for those who pass in trials, if the model has steps that need a whole recording."""
        keys = [f"preprocessing.signal.{name}" for name in self.pipeline.preprocessing.signal_steps]
        text = "acts on a recording before it is filtered and cut, so it is not applied to an array of trials"
        return f"{listing(keys)} {text}. Apply it first, or predict from the files." if keys else None

    @property
    def needs_whole_sessions(self) -> bool:
        """Whether the model computes its alignment reference from the same trials that it has to predict."""
        return self.config.aligns_sessions and not self.manifest.calibrations

    @property
    def window_samples(self) -> int:
        """The number of samples, at the model's rate, on which one decision of a stream is based."""
        return self.continuous.n_times if self.continuous else self.manifest.input.n_times

    @property
    def segment_samples(self) -> int:
        """The length of the segments into which a signal without cues is cut to update the alignment references."""
        trial_format = self.manifest.input
        return (
            trial_format.n_times
            if self.config.aligns_sessions
            else trial_format.rest_samples(self.pipeline.preprocessing) or trial_format.n_times
        )

    def few_trials_warning(self, n_trials: int) -> str | None:
        """Return a warning if the model would have to compute its alignment reference from too few trials."""
        if not self.needs_whole_sessions or n_trials >= FEWEST_FOR_A_REFERENCE:
            return None
        consequence = "the answer is the same whatever the signal" if n_trials == 1 else "the answers mean little"
        return (
            f"This model aligns to the trials that it is given, and {counted(n_trials, 'trial')} cannot form a "
            f"reference ({FEWEST_FOR_A_REFERENCE} can): {consequence}. {CALIBRATION_ADVICE}"
        )

    def state(self) -> dict[str, Any]:
        return saved_state(self.pipeline, self.continuous)

    def copy(self) -> "SavedModel":
        """Return the model as if it were saved and opened again, so the copy can be updated without changing this one.

        As in any saved model, the copy's running references have the lower weight of an earlier session.
        """
        return _restore_model(self.path, self.manifest, self.config, self.state())

    def trials(self, X: np.ndarray, y: Any = UNLABELLED, **columns: Any) -> Trials:
        """Wrap signals that are already filtered and epoched for this model as `Trials`."""
        trial_format, classes = self.manifest.input, self.manifest.classes
        return Trials(
            X,
            y,
            sfreq=trial_format.sfreq,
            ch_names=trial_format.ch_names,
            classes=classes,
            tmin=trial_format.tmin,
            **columns,
        )

    def trials_from_user_array(self, X: np.ndarray) -> Trials:
        """Check a user's array of trials, apply the model's baseline correction, and return it as `Trials`."""
        X, trial_format = np.asarray(X), self.manifest.input
        shape = (len(trial_format.ch_names), trial_format.n_times)
        if X.shape[1:] != shape or not len(X) or not np.isfinite(X).all():
            raise InputError(f"X must be finite, and shaped (trials, {shape[0]}, {shape[1]}); it is {X.shape}.")
        return self.trials(remove_baseline(X, self.pipeline.preprocessing, trial_format.sfreq))

    def probabilities(self, trials: Trials) -> np.ndarray:
        with limited_threads(1):
            return self.pipeline.predict(trials).trials


def _restore_model(folder: Path, manifest: Manifest, config: Config, state: dict[str, Any]) -> SavedModel:
    pipeline, continuous = Pipeline(config), None
    pipeline.restore(state)
    if config.preprocessing.stream:
        continuous = ContinuousDecoder(config, manifest.input.n_times, manifest.input.sfreq)
        continuous.restore(state["stream"])
    return SavedModel(folder, manifest, config, pipeline, continuous)


def save_model(folder: Path, manifest: Manifest, config: Config, state: dict[str, Any], trials: TrainedTrials) -> None:
    """Write a model's folder, with the hash of the state in the manifest.

    The manifest's status is `saving` until the last write, so an interrupted save cannot be opened as a model.
    """
    keys = {key: getattr(manifest, key) for key in ("format_version", "name", "fingerprint", "command", "time")}
    write_json(folder / MANIFEST, keys | {"status": "saving"})
    archive.save(folder / STATE, state)
    trials.write(folder)
    config.write(folder)
    write_record(folder / MANIFEST, structs.replace(manifest, state_sha256=file_digest(folder / STATE)))


def _built_sections(config: Config) -> list[Section]:
    """Return the sections that using a model builds. Those for its training are built only by a training."""
    parts = [part for one in config.pipelines() for part in (one.augmentation, one.model_without_members)]
    for preprocessing in (one.preprocessing for one in config.pipelines()):
        parts += [*preprocessing.signal_steps.values(), *preprocessing.fitted_steps.values()]
    for dataset in (config.dataset, *members_of(config.dataset).values()):
        if (reader := dataset.settings.get("reader")) and dataset.class_name == "Recordings":
            parts.append(reader_component(reader))
    return [part.section() for part in parts]


def foreign_targets(config: Config) -> list[str]:
    """Return the targets that opening the model would build, and that are not classes of `_MODEL_PACKAGES`."""
    return [target for target in targets_in(_built_sections(config)) if not is_own_class(target, _MODEL_PACKAGES)]


def _say_if_code_changed(manifest: Manifest, config: Config) -> None:
    current = users_code_version(_built_sections(config))
    changed = [name for name, version in current.items() if manifest.users_code.get(name, version) != version]
    if edited := [name.removeprefix("module ") for name in changed if name.startswith("module ")]:
        progress.say(
            f"Your module {listing(edited)} has changed since this model was trained. The new code runs on the old "
            "weights, so the answers may differ from those that were scored."
        )


def read_manifest(folder: Path) -> Manifest:
    return as_record(Manifest, read_complete(folder / MANIFEST, "model"), folder / MANIFEST)


def open_model(place: str | Path, *, trust: bool) -> SavedModel:
    """Open a model from a folder or an MLflow URI.

    If the model names classes from outside mibench, opening it runs their code, so that needs `trust`.
    """
    folder = Path(place)
    if str(place).startswith(URI_SCHEMES):
        folder = download_model(str(place), downloads_dir() / "models" / digest(str(place))[:16])
    if (folder / RESULT).is_file() and not (folder / MANIFEST).exists():
        train = shell.line(["mibench", "train", "--config-path", str(folder)])
        raise InputError(f"{folder} holds a run, and not a model. `{train}` makes one with its settings.")
    manifest, config = read_manifest(folder), Config.read(folder)
    if not trust and (foreign := foreign_targets(config)):
        raise InputError(
            f"The model in {folder} runs code from outside mibench ({listing(foreign)}). "
            "If you trust where it came from, add --trust (in Python, trust=True)."
        )
    if not (folder / STATE).is_file() or file_digest(folder / STATE) != manifest.state_sha256:
        raise InputError(f"{folder / STATE} is missing or damaged. Copy the model's folder again, or train again.")
    config.check_pipelines()
    _say_if_code_changed(manifest, config)
    try:
        return _restore_model(folder, manifest, config, archive.load(folder / STATE))
    except (archive.DamagedArchive, KeyError, TypeError) as error:
        raise InputError(f"The files in {folder} do not fit together ({error!r}). Copy the folder again.") from error
