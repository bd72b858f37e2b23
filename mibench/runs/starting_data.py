"""Reads from a saved model's record whom the weights of `trainer.init` were trained on."""

from pathlib import Path

from mibench.config.schema import Config
from mibench.core.records import STATE
from mibench.evaluation.judge.starting_weights import TrainingData, folder_population, population_of
from mibench.models.pipeline_config import PipelineConfig
from mibench.runs.saved_model import read_manifest
from mibench.training.starting_weights import checkpoints_in, weights_file

_UNKNOWN = TrainingData(population=None, subjects=None, files=[])


def starting_data(config: PipelineConfig) -> list[TrainingData]:
    """Return what each network's starting weights were trained on, and so on for their own starting weights."""
    inits = (one.starting_weights for one in config.pipelines() if one.starting_weights)
    found = [data for init in inits for data in _data_behind(init)]
    return [*found, _UNKNOWN] if checkpoints_in(config.sections()) else found


def _data_behind(init: str) -> list[TrainingData]:
    if weights_file(init).name != STATE:
        return [_UNKNOWN]
    manifest, dataset = read_manifest(Path(init)), Config.read(Path(init)).dataset
    data = TrainingData(
        population=population_of(dataset) or folder_population(dataset),
        subjects=manifest.data.subjects,
        files=manifest.trained_hashes,
        # A calibration without labels sets only the alignment reference, which is not among the starting weights.
        calibrations=[one.files for one in manifest.calibrations if one.n_labelled],
    )
    return [data, *manifest.started_from]
