"""A trained model and its folder, which holds the whole preprocessing and no pickle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mibench.core import archive
from mibench.core.components import TARGET, Section, is_builtin, locate, targets_in
from mibench.core.errors import InputError, listing
from mibench.core.files import write_json, write_text
from mibench.core.hashing import file_digest
from mibench.core.threads import limited_threads
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.record import COMPLETE, CONFIG, dump_config, read_config, read_versioned
from mibench.models.pipeline import SECTIONS, Pipeline
from mibench.preprocessing.epoching import Layout, remove_baseline

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
MANIFEST, STATE = "model.json", "state.npz"
_MODEL_PACKAGES = ("mibench.models.", "mibench.preprocessing.", "mibench.augmentation.")


@dataclass(frozen=True, repr=False)
class Model:
    """A trained decoder with its preprocessing. Get one from `mibench.train` or `mibench.load_model`."""

    path: Path
    _manifest: dict[str, Any]
    _config: Section
    _pipeline: Pipeline

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(self._manifest["classes"])

    @property
    def ch_names(self) -> tuple[str, ...]:
        return tuple(self._manifest["input"]["ch_names"])

    @property
    def sfreq(self) -> float:
        return self._manifest["input"]["sfreq"]

    @property
    def n_times(self) -> int:
        return self._manifest["input"]["n_times"]

    @property
    def _layout(self) -> Layout:
        return Layout(self.sfreq, self.ch_names, self._manifest["input"]["tmin"], self.n_times)

    def _trials(self, X: np.ndarray, y: Any = UNLABELLED, **columns: Any) -> Trials:
        tmin = self._layout.tmin
        return Trials(X, y, sfreq=self.sfreq, ch_names=self.ch_names, classes=self.classes, tmin=tmin, **columns)

    def _probabilities(self, trials: Trials) -> np.ndarray:
        with limited_threads(1):
            return self._pipeline.predict(trials).trials

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Probabilities (trials, classes) for trials (trials, channels, samples) in microvolts.

        The trials must be at `sfreq`, in the order of `ch_names`, and already filtered and cut as the
        model's `config.yaml` says. `predict` does all of that from a file.
        """
        return self._probabilities(self._from_array(X))

    def network_input(self, X: np.ndarray) -> np.ndarray:
        """The input of the exported ONNX graph, for the trials of `predict_proba`: a row per window and view."""
        return self._pipeline.decoder_inputs(self._from_array(X)).X

    def _from_array(self, X: np.ndarray) -> Trials:
        X, shape = np.asarray(X), (len(self.ch_names), self.n_times)
        if X.shape[1:] != shape or not len(X) or not np.isfinite(X).all():
            raise InputError(f"X must be finite, and shaped (trials, {shape[0]}, {shape[1]}); it is {X.shape}.")
        return self._trials(remove_baseline(X, self._pipeline.recipe, self.sfreq))

    def predict(
        self, *files: str | Path, overrides: Sequence[str] = (), sliding: bool = False, step: float = 0.25
    ) -> pd.DataFrame:
        """The table that `mibench predict` writes. `overrides` are `dataset.*` keys for reading the files."""
        import pandas as pd

        from mibench.workflows.prediction import predict_files

        return pd.DataFrame(predict_files(self, files, overrides, step if sliding else None).table())

    def __repr__(self) -> str:
        return f"Model({self._manifest['name']!r}, classes={self.classes}, path={str(self.path)!r})"


def save_model(folder: Path, header: dict[str, Any], config: Section, layout: Layout, pipeline: Pipeline) -> None:
    archive.save(folder / STATE, pipeline.state())
    write_text(folder / CONFIG, dump_config(config))
    manifest = header | {"status": COMPLETE, "input": asdict(layout) | {"unit": Trials.unit}}
    write_json(folder / MANIFEST, manifest | {"state_sha256": file_digest(folder / STATE)})


def _without_optimizers(tree: Any) -> Any:
    """Predicting builds no optimizer."""
    if isinstance(tree, dict):
        is_pipeline = all(name in tree for name in SECTIONS) and TARGET not in tree
        return {
            key: _without_optimizers(value) for key, value in tree.items() if not (is_pipeline and key == "optimizer")
        }
    return [_without_optimizers(item) for item in tree] if isinstance(tree, list) else tree


def _is_own_component(target: str) -> bool:
    """True only for a class defined in mibench: a dotted path can also reach whatever a module imports."""
    module, _, name = target.rpartition(".")
    if not (is_builtin(target) and target.startswith(_MODEL_PACKAGES)):
        return False
    found = locate(target)
    return isinstance(found, type) and (found.__module__, found.__name__) == (module, name)


def load_model(path: str | Path, *, trust: bool = False) -> Model:
    """Open a model folder. One that names classes from outside mibench runs them, so it needs `trust`."""
    folder = Path(path)
    manifest = read_versioned(folder / MANIFEST, FORMAT_VERSION)
    if manifest.get("status") != COMPLETE:
        raise InputError(f"Training in {folder} did not finish. Repeat its `mibench train` command.")
    config = read_config(folder / CONFIG)
    built = _without_optimizers({name: config.get(name) for name in SECTIONS})
    if not trust and (foreign := [target for target in targets_in(built) if not _is_own_component(target)]):
        raise InputError(
            f"The model in {folder} runs code from outside mibench ({listing(foreign)}). "
            "If you trust where it came from, add --trust (in Python, trust=True)."
        )
    if not (folder / STATE).is_file() or file_digest(folder / STATE) != manifest.get("state_sha256"):
        raise InputError(f"{folder / STATE} is missing or damaged. Copy the model's folder again, or train again.")
    try:
        pipeline = Pipeline(config)
        pipeline.restore(archive.load(folder / STATE))
    except (archive.DamagedArchive, KeyError, TypeError) as error:
        raise InputError(f"The files in {folder} do not fit together ({error!r}). Copy the folder again.") from error
    return Model(folder, manifest, config, pipeline)
