"""Checks whether the weights that a training loads were trained on the people that it is tested on."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from msgspec import Struct

from mibench.config.schema import Config
from mibench.core.components import Component
from mibench.core.errors import listing
from mibench.data.dataset import Dataset
from mibench.data.members import members_of, own_ids
from mibench.data.people import EEGMMI, comparable_id, folder_of, population_of
from mibench.data.pool import Pool
from mibench.evaluation.result import Caveat
from mibench.training.starting_weights import checkpoints_in

_PRETRAINED_ON_EEGMMI = ("labram", "eegpt", "eegsym", "mirepnet")


class TrainingData(Struct, kw_only=True):
    """The people and files that some weights were trained on, in one training or one calibration."""

    weights: str  # The model's folder or the file of weights, as the configuration names it.
    population: str | None = None  # See `population_of`.
    folder: str | None = None  # See `folder_of`.
    subjects: list[str] = []
    # The name of each file, by its SHA-256. It is None for weights from outside mibench, of which nothing is known.
    files: dict[str, str] | None = None


@dataclass(frozen=True)
class RunData:
    """The people and files of the run that is judged."""

    dataset: Dataset
    files: Mapping[str, set[str]]  # The SHA-256 of the files that each subject's trials were cut from.
    tested: Sequence[str]
    # For each of the weights, the subjects whose signals it was trained on.
    recognised: Mapping[str, set[str]] = field(default_factory=dict)
    person_of: Mapping[str, str] = field(default_factory=dict)  # As in `Trials`.


def _people_seen(data: TrainingData, config: Config, run: RunData) -> tuple[set[str], bool]:
    """Like `_subjects_seen`. In a pool, each member is asked, and a person is seen under all of their ids."""
    if not isinstance(run.dataset, Pool):
        return _subjects_seen(data, config.dataset, run)
    people, is_doubtful = set(), False
    for name, member in run.dataset.selected.items():
        files = {own: run.files[f"{name}:{own}"] for own in own_ids(run.files, name)}
        recognised = {weights: set(own_ids(subjects, name)) for weights, subjects in run.recognised.items()}
        seen, has_doubt = _subjects_seen(
            data, member.component, RunData(member.dataset, files, list(files), recognised)
        )
        people |= {run.person_of.get(f"{name}:{own}", f"{name}:{own}") for own in seen}
        is_doubtful |= has_doubt and bool(own_ids(run.tested, name))
    return {subject for subject in run.files if run.person_of.get(subject, subject) in people}, is_doubtful


def _subjects_seen(data: TrainingData, dataset: Component, run: RunData) -> tuple[set[str], bool]:
    """Return those of the run's subjects that the weights were trained on, and whether there may be further ones."""
    files = data.files or {}
    in_run = {sha256 for hashes in run.files.values() for sha256 in hashes}
    unselected = run.dataset.subjects_of_files({sha256: files[sha256] for sha256 in files.keys() - in_run})
    seen = {subject for subject, hashes in run.files.items() if hashes & files.keys()} | set(unselected.values())
    ids = set(map(comparable_id, data.subjects))
    same_ids = {subject for subject in run.tested if comparable_id(subject) in ids}
    if len(files) < len(data.subjects):  # A file then holds several people, and sharing one is not enough.
        seen &= same_ids
    seen |= run.recognised.get(data.weights, set())
    if files and files.keys() <= in_run | unselected.keys():
        return seen, False

    population = population_of(dataset)
    if (population and population == data.population) or (data.folder and data.folder == folder_of(dataset)):
        return seen | same_ids, False
    if population and data.population:
        return seen, False
    # A converted copy of a public dataset keeps its ids. Those of anyone's own files say nothing about who it is.
    return seen, bool(same_ids) or not data.population


def starting_weights_caveats(config: Config, loaded: Sequence[TrainingData], run: RunData) -> Iterator[Caveat]:
    """Yield the caveats on weights that `trainer.init` or an argument of a user's class names."""
    found = [(data, *_people_seen(data, config, run)) for data in loaded if data.files is not None]
    if leaking := [(data, seen) for data, seen, _ in found if seen.intersection(run.tested)]:
        subjects = [subject for subject in run.tested if any(subject in seen for _, seen in leaking)]
        text = (
            f"The weights from {_names_of([data for data, _ in leaking])} were trained on test "
            f"subject{'s' * (len(subjects) > 1)} {listing(subjects)}, so the score is inflated. Start from a model of "
            "other people, or leave these out with dataset.subjects."
        )
        yield Caveat("trained_on", "invalid", text)
    elif doubtful := [data for data, _, is_doubtful in found if is_doubtful]:
        text = (
            f"The weights from {_names_of(doubtful)} were trained on recordings that mibench did not find in this "
            "dataset. If any of those people is a test subject, the score is inflated."
        )
        yield Caveat("starting_weights", "caution", text)
    if outside := [data for data in loaded if data.files is None]:
        yield _outside_weights_caveat(config, _names_of(outside), run)


def _names_of(loaded: Collection[TrainingData]) -> str:
    return listing(dict.fromkeys(data.weights for data in loaded), 3)


def _outside_weights_caveat(config: Config, weights: str, run: RunData) -> Caveat:
    starting = (one.model for one in config.pipelines() if one.starting_weights or checkpoints_in(one.model.section()))
    names = (str(model.settings.get("name") or model.class_name) for model in starting)
    known = [name for name in names if any(part in name.casefold() for part in _PRETRAINED_ON_EEGMMI)]
    tested = [one for name, one in members_of(config.dataset).items() if own_ids(run.tested, name)]
    if known and EEGMMI in map(population_of, tested or [config.dataset]):
        text = (
            f"The weights from {weights} are taken to be the published ones of {known[0]}. Those were pretrained on "
            "EEGMMI, so they cannot be scored on it. If you trained them with mibench, name the saved model instead."
        )
        return Caveat("trained_on", "invalid", text)
    text = (
        f"The weights from {weights} are not a saved model of mibench, so it is unknown whom they were trained on. "
        "If that includes a test subject, the score is inflated."
    )
    return Caveat("starting_weights", "caution", text)
