"""The decoder that trains and runs a torch network. torch is slow to import, so it is imported only when needed."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mibench.core.components import Component
from mibench.core.hashing import digest
from mibench.core.sections import as_section
from mibench.core.users_code import users_code_version
from mibench.data.trials import Trials
from mibench.models.base import FitContext, FitReport, TrainedDecoder
from mibench.training.devices import device_for
from mibench.training.sizes import sizes_of
from mibench.training.starting_weights import weights_versions
from mibench.training.trainer_config import TrainerSettings, Training

if TYPE_CHECKING:
    from torch import Tensor

    from mibench.training.scaled import ScaledNetwork

# Every network is fine-tuned in the same way, because its own optimizer might overfit a few trials.
_FINE_TUNING = Training(
    Component("torch.optim.Adam", {"lr": 0.001}), TrainerSettings(max_epochs=15, batch_size=16, schedule="cosine")
)
_TRIALS_FOR_HALF_UPDATE = 20


@dataclass(kw_only=True)
class NetworkDecoder(TrainedDecoder):
    """A decoder that trains the torch module `network`, and keeps its weights as numpy arrays."""

    network: Component
    weights_: dict[str, np.ndarray] = field(init=False, repr=False)
    _module: ScaledNetwork | None = field(default=None, init=False, repr=False)

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        trained = self._train(train, valid, self.training.trainer.max_epochs, context)
        return FitReport(
            trained["history"],
            trained["details"],
            unused=trained["unused"],
            progress={"": trained["losses"]},
            notes=trained["notes"],
            cautions=trained["cautions"],
        )

    def refit(self, trials: Trials, context: FitContext) -> None:
        self._train(trials, None, self.best_epoch_, context)

    def fine_tune(self, person_trials: Trials, context: FitContext) -> None:
        """Train on one person's trials, and keep a share of the change in the weights that grows with their number."""
        from mibench.training.loop import seeded_globals, train_network
        from mibench.training.scaled import ScaledNetwork, torch_threads

        module = ScaledNetwork.create(self.network, self.shape_, context.seed)
        module.load_state_dict(self.module.state_dict())
        trainer = replace(_FINE_TUNING.trainer, accelerator=self.training.trainer.accelerator)
        with torch_threads(context.threads), seeded_globals(context.seed):
            training = replace(_FINE_TUNING, trainer=trainer)
            train_network(
                module, person_trials, None, training, epochs=trainer.max_epochs, seed=context.seed, fine_tunes=True
            )
        n_trials, tuned = len(person_trials.trial_groups()), module.arrays()
        share = n_trials / (n_trials + _TRIALS_FOR_HALF_UPDATE)
        self.weights_ = {
            name: np.asarray(old + share * (tuned[name] - old)) if old.dtype.kind == "f" else old
            for name, old in self.weights_.items()
        }
        self._module = None

    def _train(self, train: Trials, valid: Trials | None, epochs: int, context: FitContext) -> dict[str, Any]:
        """Train a new network or take it from the cache, store its weights, and return the record of its training."""
        self.shape_ = sizes_of(train, valid)
        settings = [asdict(self.network), asdict(self.training), epochs, device_for(self.training.trainer.accelerator)]
        sections = [self.network.section(), *as_section(self.training).values()]
        versions = users_code_version(sections) | weights_versions(sections, [self.training.trainer.init])

        def compute() -> dict[str, Any]:
            from mibench.models.network_fit import fit_network

            return fit_network(self.network, self.training, train, valid, epochs, context)

        trained = context.cached("network", [settings, versions, train.digest(), valid and valid.digest()], compute)
        self.weights_, self.count_ = trained["weights"], trained["count"]
        self.best_epoch_, self._module = trained["details"]["best_epoch"], None
        context.outputs.collect(trained["files"])
        return trained

    @property
    def module(self) -> ScaledNetwork:
        """The trained network, in evaluation mode."""
        if self._module is None:
            from mibench.training.scaled import ScaledNetwork

            self._module = ScaledNetwork.from_arrays(self.network, self.shape_, self.weights_)
        return self._module

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return self.module.predict_proba(trials)

    def torch_scores(self, inputs: Tensor) -> Tensor:
        return self.module.network(self.module.scale(inputs))

    def features(self, trials: Trials, context: FitContext) -> np.ndarray:
        """Return the output of the network's `features`. It is cached, so that a sweep over heads needs no torch."""
        if self._module and not trials.is_hashed:  # Hashing the trials would take longer than running the network.
            return self._module.features(trials)
        key = [asdict(self.network), digest(*self.weights_.values()), trials.unlabelled().digest()]
        return context.cached("features", key, lambda: self.module.features(trials))

    def transform(self, trials: Trials) -> np.ndarray:
        return self.module.features(trials)

    def fitted_object(self) -> Any:
        return self.module.hooks.unwrapped()

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        return (inputs - self.weights_["mean"]) * self.weights_["gain"]

    def count_parameters(self) -> int:
        return int(self.count_)
