"""Checks whether the weights that a network starts from were trained on the people that it is tested on."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from msgspec import Struct

from mibench.config.schema import Config
from mibench.core.components import Component
from mibench.core.errors import listing
from mibench.data.dataset import Dataset
from mibench.evaluation.result import Caveat
from mibench.training.starting_weights import checkpoints_in

_EEGMMI = "Eegmmi"
_BUILT_IN_OF_MOABB = {"PhysionetMI": _EEGMMI, "BNCI2014_001": "BciIv2a", "BNCI2014_004": "BciIv2b"}
_PRETRAINED_ON_EEGMMI = ("labram", "eegpt", "eegsym", "mirepnet")


class TrainingData(Struct, kw_only=True):
    """The people and files that some weights were trained on."""

    population: str | None  # See `population_of`.
    subjects: list[str] | None  # It is None for weights from outside mibench, of which nothing is known.
    files: list[str]  # The SHA-256 of each file.
    # For each calibration, the name of each of its files by SHA-256. They are those of one person.
    calibrations: list[dict[str, str]] = []


def population_of(dataset: Component) -> str | None:
    """Return a name that two datasets share if their subject ids mean the same people, or None if that is unknown."""
    settings = dataset.settings
    if dataset.class_name == "Simulated":
        return f"Simulated {settings.get('seed')}"
    if dataset.class_name == "Moabb":
        return _BUILT_IN_OF_MOABB.get(str(settings.get("name")), str(settings.get("name")))
    return dataset.class_name if dataset.class_name in _BUILT_IN_OF_MOABB.values() else None


def folder_population(dataset: Component) -> str | None:
    """Return a name for the people in the dataset's folder, or None if it has no folder."""
    return f"folder {Path(str(root)).resolve()}" if (root := dataset.settings.get("root")) else None


def _comparable_id(subject: str) -> str:
    return subject.lstrip("0").casefold()


def _calibrated_subjects(files: Mapping[str, str], dataset: Dataset, test_files: Mapping[str, set[str]]) -> set[str]:
    """Return whose a calibration's files are, among all of the dataset's subjects. It is empty if that is unknown."""
    if tested := {subject for subject, hashes in test_files.items() if hashes.intersection(files)}:
        return tested
    return {subject for sha256, name in files.items() if (subject := dataset.subject_of_file(name, sha256))}


def starting_weights_caveats(
    config: Config, dataset: Dataset, starting_data: Sequence[TrainingData], test_files: Mapping[str, set[str]]
) -> Iterator[Caveat]:
    """Yield the caveats on starting weights. `test_files` has the SHA-256 of each test subject's files."""
    population, seen, doubtful, is_unknown = population_of(config.dataset), set[str](), set[str](), False
    of_unknown_people: list[str] = []
    for data in starting_data:
        if data.subjects is None:
            is_unknown = True
            continue
        same_ids = {subject for subject in test_files if _comparable_id(subject) in map(_comparable_id, data.subjects)}
        same_files = {subject for subject, files in test_files.items() if files.intersection(data.files)}
        # With fewer files than subjects, a file holds several people, and sharing one is not enough.
        seen |= same_files & same_ids if 0 < len(set(data.files)) < len(data.subjects) else same_files
        if data.population and data.population in (population, folder_population(config.dataset)):
            seen |= same_ids
        elif not (population and data.population) or data.population.startswith("folder "):
            doubtful |= same_ids
        for files in data.calibrations:
            seen |= (people := _calibrated_subjects(files, dataset, test_files))
            of_unknown_people += [] if people else files.values()
    if subjects := [subject for subject in test_files if subject in seen]:
        text = (
            f"The starting weights (trainer.init) were trained on test subject {listing(subjects)}, so the score is "
            "inflated. Start from a model of other people, or leave these out with dataset.subjects."
        )
        yield Caveat("trained_on", "invalid", text)
    elif subjects := [subject for subject in test_files if subject in doubtful]:
        text = (
            f"The starting weights (trainer.init) were trained on other files, which also have subject "
            f"{listing(subjects)}. If those are the same people, the score is inflated."
        )
        yield Caveat("starting_weights", "caution", text)
    if of_unknown_people:
        text = (
            f"The starting weights (trainer.init) were calibrated on {listing(of_unknown_people, 3)}, which mibench "
            "did not find in this dataset. If that person is a test subject, the score is inflated."
        )
        yield Caveat("starting_weights", "caution", text)
    if is_unknown:
        yield _outside_weights_caveat(config, population)


def _outside_weights_caveat(config: Config, population: str | None) -> Caveat:
    starting = (one.model for one in config.pipelines() if one.starting_weights or checkpoints_in(one.model.section()))
    names = (str(model.settings.get("name") or model.class_name) for model in starting)
    known = [name for name in names if any(part in name.casefold() for part in _PRETRAINED_ON_EEGMMI)]
    if known and population == _EEGMMI:
        text = f"The published weights of {known[0]} were pretrained on EEGMMI, so they cannot be scored on it."
        return Caveat("trained_on", "invalid", text)
    text = (
        "The training loads a file of weights that is not a saved model of mibench, so it is unknown whom they were "
        "trained on. If that includes a test subject, the score is inflated."
    )
    return Caveat("starting_weights", "caution", text)
