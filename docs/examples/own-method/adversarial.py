"""A network whose features tell the class, and are trained not to tell the subject (Ganin 2016)."""

import math
from typing import Any

import torch
from pytorch_lightning import Callback, LightningModule, Trainer
from torch import Tensor, nn
from torch.nn import functional as F


class AdversarialNet(LightningModule):
    """The log band power of learned filters, with one head for the class and one for the subject.

    mibench passes the first four arguments, because it knows their names. The others come from the YAML file.
    """

    def __init__(
        self,
        n_chans: int,
        n_outputs: int,
        n_subjects: int,
        sfreq: float,
        filters: int,
        lr: float,
        weight_decay: float,
        warmup_epochs: int,
    ) -> None:
        super().__init__()
        self.save_hyperparameters()
        self.filters = nn.Sequential(
            nn.Conv1d(n_chans, filters, 1, bias=False),
            nn.Conv1d(filters, filters, round(sfreq / 8), stride=2, groups=filters, bias=False),
        )
        self.norm = nn.BatchNorm1d(filters)
        self.classifier = nn.Linear(filters, n_outputs)
        self.adversary = nn.Sequential(nn.Linear(filters, 64), nn.ReLU(), nn.Linear(64, n_subjects))
        self.reversal = 0.0  # `RampReversal` raises it during training.

    def features(self, x: Tensor) -> Tensor:
        return self.norm(self.filters(x).square().mean(dim=2).add(1e-6).log())

    def forward(self, x: Tensor) -> Tensor:
        return self.classifier(self.features(x))

    def training_step(self, batch: list[Tensor], batch_idx: int) -> Tensor:
        x, y, subject = batch  # After mixup, y holds class probabilities.
        features = self.features(x)
        # This has the value of `features`, but its gradient is reversed and scaled on the way back.
        reversed_features = (1 + self.reversal) * features.detach() - self.reversal * features
        class_loss = F.cross_entropy(self.classifier(features), y)
        subject_loss = F.cross_entropy(self.adversary(reversed_features), subject)
        self.log_dict({"class_loss": class_loss, "subject_loss": subject_loss})
        return class_loss + subject_loss

    def validation_step(self, batch: list[Tensor], batch_idx: int) -> None:
        x, y, _ = batch
        self.log("val_loss", F.cross_entropy(self(x), y))

    def configure_optimizers(self) -> Any:
        settings = self.hparams
        optimizer = torch.optim.AdamW(self.parameters(), lr=settings.lr, weight_decay=settings.weight_decay)
        steps = self.trainer.estimated_stepping_batches
        warmup_steps = steps * settings.warmup_epochs / self.trainer.max_epochs

        def rate_factor(step: int) -> float:
            return min(1, (step + 1) / (warmup_steps + 1)) * (1 + math.cos(math.pi * step / steps)) / 2

        scheduler = torch.optim.lr_scheduler.LambdaLR(optimizer, rate_factor)
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": scheduler, "interval": "step"}}


class RampReversal(Callback):
    """Raises the reversed gradient's weight from 0 to `final`, so that the adversary learns before it is heeded."""

    def __init__(self, final: float) -> None:
        self.final = final

    def on_train_epoch_start(self, trainer: Trainer, module: AdversarialNet) -> None:
        module.reversal = self.final * math.tanh(5 * trainer.current_epoch / trainer.max_epochs)
        module.log("reversal", module.reversal)
