"""Reads from the records of saved models whom the weights that a training loads were trained on."""

from pathlib import Path

from mibench.config.schema import Config
from mibench.core.directories import with_home
from mibench.data.members import members_of, own_ids
from mibench.data.people import folder_of, population_of
from mibench.evaluation.judge.starting_weights import TrainingData
from mibench.models.pipeline_config import PipelineConfig
from mibench.runs.saved_model import read_manifest
from mibench.runs.trained_trials import TrainedTrials
from mibench.training.starting_weights import checkpoints_in, is_saved_model


def _starting_weights(config: PipelineConfig) -> list[str]:
    inits = (one.starting_weights for one in config.pipelines() if one.starting_weights)
    return list(dict.fromkeys([*inits, *checkpoints_in(config.sections())]))


def starting_trials(config: PipelineConfig) -> dict[str, TrainedTrials]:
    """Return what each of the starting weights remembers of the trials that it was trained on."""
    return {weights: TrainedTrials.read(with_home(weights)) for weights in _starting_weights(config)}


def starting_data(config: PipelineConfig) -> list[TrainingData]:
    """Return what the weights of `trainer.init` and of each checkpoint were trained on, and so on for their own."""
    return [data for weights in _starting_weights(config) for data in _data_behind(weights, with_home(weights))]


def _data_behind(weights: str, folder: Path) -> list[TrainingData]:
    if not is_saved_model(folder):
        return [TrainingData(weights=weights)]
    manifest, dataset = read_manifest(folder), Config.read(folder).dataset
    trained = set(manifest.trained_hashes)
    trainings = []
    for name, member in members_of(dataset).items() or [("", dataset)]:
        subjects = own_ids(manifest.data.subjects, name) if name else manifest.data.subjects
        files = {sha256: file for file, sha256 in manifest.data.files.items() if file.startswith(name and f"{name}/")}
        training = TrainingData(
            weights=weights,
            population=population_of(member),
            folder=folder_of(member),
            subjects=subjects,
            files={sha256: file for sha256, file in files.items() if sha256 in trained},
        )
        trainings += [training] if subjects else []
    # A calibration without labels sets only the alignment reference, and changes no weight.
    calibrations = [TrainingData(weights=weights, files=one.files) for one in manifest.calibrations if one.n_labelled]
    return [*trainings, *calibrations, *manifest.started_from]
