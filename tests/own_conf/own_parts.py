"""The parts of a training as a user would write them. Some record what they see in `SEEN`."""

import random
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytorch_lightning as pl
import torch
from torch import nn
from torch.nn import functional as F

SEEN = defaultdict(list)


class Power(nn.Module):
    """A linear classifier of each channel's log variance."""

    def __init__(self, n_chans, n_outputs, fault=None, checkpoint=None):
        super().__init__()
        self.norm, self.layer, self.fault = nn.BatchNorm1d(n_chans), nn.Linear(n_chans, n_outputs), fault

    def forward(self, x):
        scores = self.layer(self.norm((x.var(dim=2) + 1e-6).log()))
        if self.fault == "raise" and self.training:
            raise ZeroDivisionError("on request")
        if self.fault == "tuple" or (self.fault == "tuple_in_training" and self.training):
            return scores, x
        if self.fault in ("mixing", "softmax"):
            return scores - scores.mean(0) if self.fault == "mixing" else scores.softmax(1)
        if self.fault == "layer":
            return self.layer(x)
        return scores[:, :1] if self.fault == "shape" else scores


class AnyNames(Power):
    def __init__(self, n_chans, n_outputs, features, members, output, pretrain, ch_names, n_subjects, sfreq):
        super().__init__(n_chans, n_outputs)
        self.features, self.members, self.output, self.pretrain = features, members, output, pretrain
        self.given = ch_names, n_subjects, sfreq


class Pretrained(Power):
    def pretrain(self, trials):
        nn.init.ones_(self.layer.weight)


class Projected(Power):
    def __init__(self, n_chans, n_outputs, fault):
        super().__init__(n_chans, n_outputs)
        if fault:
            self.mixing = torch.randn(n_chans, n_chans)
        else:
            self.register_buffer("mixing", torch.randn(n_chans, n_chans))

    def forward(self, x):
        return super().forward(F.dropout(self.mixing @ x, 0.5))


class ForwardOnly(pl.LightningModule):
    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.net = Power(n_chans, n_outputs)

    def forward(self, x):
        return self.net(x)


class Wrapper(pl.LightningModule):
    def __init__(self, net):
        super().__init__()
        self.net = net.eval()

    def forward(self, x):
        SEEN["modes"].append((self.training, self.net.training))
        return self.net(x)


class Smoothed(ForwardOnly):
    """`validation` says how its validation loss, which is lowest in the third epoch, is made known."""

    def __init__(self, n_chans, n_outputs, smoothing=0.0, lr=0.05, validation=None):
        super().__init__(n_chans, n_outputs)
        self.smoothing, self.lr, self.validation = smoothing, lr, validation

    def training_step(self, batch, batch_idx):
        self.log("=by step", float(batch_idx))
        self.log("both/ways", float(batch_idx), on_step=True, on_epoch=True, reduce_fx="max")
        return F.cross_entropy(self(batch[0]), batch[1], label_smoothing=self.smoothing)

    def validation_step(self, batch, batch_idx):
        SEEN["weights"].append(self.net.layer.weight.detach().clone())
        loss = torch.tensor(abs(self.current_epoch - 2.0))
        if self.validation == "logged":
            self.log("val/loss", loss)
        return loss if self.validation == "returned" else None

    def predict_step(self, batch):
        raise AssertionError

    def on_train_epoch_end(self):
        self.log("at_end", 10.0 * self.current_epoch)

    def configure_optimizers(self):
        return torch.optim.SGD(self.parameters(), lr=self.lr)


class Forgetful(ForwardOnly):
    def training_step(self, batch, batch_idx):
        F.cross_entropy(self(batch[0]), batch[1])


class OnPlateau(Smoothed):
    def configure_optimizers(self):
        optimizer = super().configure_optimizers()
        scheduler = torch.optim.lr_scheduler.ReduceLROnPlateau(optimizer)
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": scheduler, "monitor": "val/loss"}}


class Manual(ForwardOnly):
    def __init__(self, n_chans, n_outputs):
        super().__init__(n_chans, n_outputs)
        self.automatic_optimization = False

    def training_step(self, batch, batch_idx):
        self.manual_backward(F.cross_entropy(self(batch[0]), batch[1]))
        for optimizer in self.optimizers():
            optimizer.step()
            optimizer.zero_grad()

    def configure_optimizers(self):
        return [torch.optim.SGD(part.parameters(), lr=0.5) for part in (self.net.norm, self.net.layer)]


def smoothed(n_chans, n_outputs):
    return Smoothed(n_chans, n_outputs)


class Recorder(pl.Callback):
    def on_fit_start(self, trainer, module):
        SEEN["start"].append({name: value.clone() for name, value in module.state_dict().items()})
        SEEN["seed"].append((torch.initial_seed(), torch.get_rng_state()))

    def on_train_epoch_start(self, trainer, module):
        SEEN["rates"].append(trainer.optimizers[0].param_groups[0]["lr"])
        SEEN["epoch_weights"].append([value.detach().clone() for value in module.parameters()])

    def on_train_batch_start(self, trainer, module, batch, batch_idx):
        SEEN["train"].append([part.clone() for part in batch])

    def on_before_optimizer_step(self, trainer, module, optimizer):
        SEEN["steps"].append(optimizer.param_groups[0]["lr"])

    def on_validation_batch_start(self, trainer, module, batch, batch_idx):
        SEEN["valid"].append([part.clone() for part in batch])


class Writer(pl.Callback):
    def __init__(self, save_dir):
        self.save_dir = save_dir

    def on_fit_start(self, trainer, module):
        Path(self.save_dir, "given.txt").touch()
        Path(trainer.default_root_dir, "default.txt").touch()


class Teacher(pl.Callback):
    def __init__(self, checkpoint):
        self.checkpoint = checkpoint


class HalveRate(pl.Callback):
    def on_train_epoch_end(self, trainer, module):
        trainer.optimizers[0].param_groups[0]["lr"] /= 2


class Silence(pl.Callback):
    def on_train_batch_start(self, trainer, module, batch, batch_idx):
        batch[0][:, 0] = 0


def scaled(X, y, sfreq, factor=2.0):
    SEEN["augmented"].append((X.clone(), sfreq))
    return factor * X, y


def jitter(X, y):
    return X * (1 + random.random() + np.random.random() + torch.rand(())), y


def without_labels(X, y):
    return X


def in_double(X, y):
    return X.double(), y


def detached_loss(scores, y):
    return F.cross_entropy(scores.detach(), y)


def doubled(X, y):
    return torch.cat([X, X]), torch.cat([y, y])


def focal_loss(scores, y, gamma):
    log_p = scores.log_softmax(1)[torch.arange(len(y)), y]
    return -((1 - log_p.exp()) ** gamma * log_p).mean()


class Hold(pl.Callback):
    """Logs the square of each epoch's number, and does not begin epoch N while the working folder has a file holdN."""

    def on_train_epoch_start(self, trainer, module):
        while Path(f"hold{trainer.current_epoch + 1}").exists():
            time.sleep(0.05)

    def on_train_epoch_end(self, trainer, module):
        module.log("square", float((trainer.current_epoch + 1) ** 2))
