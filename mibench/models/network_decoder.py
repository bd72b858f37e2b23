"""The decoder that trains and runs a torch network. torch is slow to import, so it is imported only when needed."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mibench.core.components import Component
from mibench.core.hashing import digest
from mibench.core.users_code import users_code_version
from mibench.data.trials import Trials
from mibench.models.base import FitContext, FitReport, TrainedDecoder
from mibench.preprocessing.steps import channel_moments
from mibench.training.devices import device_for
from mibench.training.trainer_config import LossSummary, TrainerSettings, Training

if TYPE_CHECKING:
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
        history, best_epoch = trained["history"], self.best_epoch_
        losses = [row["train_loss"] / trained["guessing"] for row in history]
        # An epoch's loss is a mean over its steps, so the loss of the weights at its end is nearer to the next epoch's
        # loss.
        kept = min(losses[best_epoch - 1 : best_epoch + 1])
        progress = LossSummary(lowest=min(losses), highest=max(losses), kept=kept, n_trials=len(train))
        unused = {f"model.{name}": reason for name, reason in trained["unused"].items()}
        return FitReport(
            history, {"epochs": len(history), "best_epoch": best_epoch}, unused=unused, progress={"": asdict(progress)}
        )

    def refit(self, trials: Trials, context: FitContext) -> None:
        self._train(trials, None, self.best_epoch_, context)

    def fine_tune(self, person_trials: Trials, context: FitContext) -> None:
        """Train on one person's trials, and keep a share of the change in the weights that grows with their number."""
        from mibench.training.loop import train_network
        from mibench.training.scaled import ScaledNetwork, torch_threads

        module = ScaledNetwork.create(self.network, self.shape_, context.seed)
        module.load_state_dict(self.module.state_dict())
        trainer = replace(_FINE_TUNING.trainer, accelerator=self.training.trainer.accelerator)
        with torch_threads(context.threads):
            training = replace(_FINE_TUNING, trainer=trainer)
            train_network(
                module, person_trials, None, training, epochs=trainer.max_epochs, seed=context.seed, is_new=False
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
        sizes = {"n_chans": train.n_chans, "n_times": train.n_times, "n_outputs": len(train.classes)}
        self.shape_ = sizes | {"sfreq": train.sfreq}

        def compute() -> dict[str, Any]:
            from mibench.training.loop import train_network
            from mibench.training.scaled import ScaledNetwork, torch_threads

            module = ScaledNetwork.create(self.network, self.shape_, context.seed)
            module.set_scaling(*channel_moments(train))
            with torch_threads(context.threads):
                history, best_epoch = train_network(
                    module, train, valid, self.training, epochs=epochs, seed=context.seed
                )
            count = sum(parameter.numel() for parameter in module.parameters())
            facts = {"best_epoch": best_epoch, "count": count, "guessing": module.loss_of_guessing(train.y)}
            return facts | {"weights": module.arrays(), "history": history, "unused": module.hooks.unused()}

        settings = [asdict(self.network), users_code_version(self.network.section()), asdict(self.training), epochs]
        device = device_for(self.training.trainer.accelerator)
        trained = context.cached("network", [settings, device, train.digest(), valid and valid.digest()], compute)
        self.weights_, self.best_epoch_, self.count_ = trained["weights"], trained["best_epoch"], trained["count"]
        self._module = None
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

    def features(self, trials: Trials, context: FitContext) -> np.ndarray:
        """Return the output of the network's `features`. It is cached, so that a sweep over heads needs no torch."""
        if self._module and not trials.is_hashed:  # Hashing the trials would take longer than running the network.
            return self._module.features(trials)
        key = [asdict(self.network), digest(*self.weights_.values()), trials.unlabelled().digest()]
        return context.cached("features", key, lambda: self.module.features(trials))

    def count_parameters(self) -> int:
        return int(self.count_)
