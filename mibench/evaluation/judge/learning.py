"""Checks whether a network learned. If it did not, its score reflects the training and not the method or the data."""

from collections.abc import Iterator, Sequence

import numpy as np

from mibench.core.errors import counted
from mibench.evaluation.result import Caveat
from mibench.models.base import FitReport
from mibench.models.pipeline_config import PipelineConfig
from mibench.training.trainer_config import LossSummary, Training

_STALLED_LOSS, _DIVERGED_LOSS = 0.93, 3.0  # These are training losses, as multiples of the loss of guessing.
_ENOUGH_EPOCHS, _LONG_PATIENCE, _SMALL_BATCH = 20, 40, 16
_FEW_STEPS_PER_EPOCH = 10
_NO_BETTER = "the weights that were kept are hardly better than guessing, even on the training trials"
_USUAL_SGD_RATE, _USUAL_OTHER_RATE = 0.01, 0.001


def learning_caveats(config: PipelineConfig, reports: Sequence[FitReport]) -> Iterator[Caveat]:
    """Yield the fits' own cautions, and one for each network that did not learn in at least half the folds."""
    for code, text in {code: text for report in reports for code, text in report.cautions.items()}.items():
        yield Caveat(code, "caution", text)
    if any(one.trainer and one.trainer.lightning_argument("fast_dev_run") for one in config.pipelines()):
        text = "trainer.fast_dev_run only tries the code on a few batches, so the score says nothing about the model."
        yield Caveat("untrained", "caution", text)
        return
    for prefix in reports[0].progress:
        pipeline = config
        for member in prefix.split(".")[:-1]:
            pipeline = pipeline.members[int(member.removeprefix("member")) - 1]
        stalled = [one for report in reports if (one := LossSummary(**report.progress[prefix])).kept > _STALLED_LOSS]
        if pipeline.training and 2 * len(stalled) >= len(reports):
            network_name = f"The network of {pipeline.choices.get('model', 'a member')}" if prefix else "The network"
            in_folds = f" in {len(stalled)} of {counted(len(reports), 'fold')}" if len(reports) > 1 else ""
            cause, overrides = _diagnosis(pipeline.training, stalled)
            advice = f"Try {' '.join(overrides)}" if overrides else "See whether model=tangent_lr finds anything"
            text = f"{network_name} did not learn{in_folds}: {cause}. Its score says little about the model. {advice}."
            yield Caveat("untrained", "caution", text)


def _diagnosis(training: Training, stalled: Sequence[LossSummary]) -> tuple[str, list[str]]:
    """Return the likely cause of the failure, from the median of the stalled folds, and the overrides that may help."""
    trainer = training.trainer
    lowest, highest, n_trials = np.median([(one.lowest, one.highest, one.n_trials) for one in stalled], axis=0)
    more_epochs = ["trainer.max_epochs=100"] if trainer.max_epochs < _ENOUGH_EPOCHS else []
    if training.is_full_batch:
        return "its training loss is hardly below that of guessing", more_epochs
    if not training.optimizer:
        return _NO_BETTER, more_epochs
    rate = training.optimizer.settings.get("lr")
    usual_rate = _USUAL_SGD_RATE if training.optimizer.class_name == "SGD" else _USUAL_OTHER_RATE
    if rate and highest > _DIVERGED_LOSS:
        return "its loss diverged", [f"optimizer.lr={min(rate / 10, usual_rate):g}", *more_epochs]
    constant_rate = ["trainer.schedule=constant"] if trainer.schedule == "step" else []
    if lowest > _STALLED_LOSS:
        higher_rate = [f"optimizer.lr={usual_rate:g}"] if rate and rate < usual_rate else []
        if higher_rate or more_epochs:
            return "its training loss stayed at that of guessing", higher_rate + (more_epochs or constant_rate)
    has_few_steps = n_trials / trainer.batch_size < _FEW_STEPS_PER_EPOCH and trainer.batch_size > _SMALL_BATCH
    overrides = [f"trainer.batch_size={_SMALL_BATCH}"] if has_few_steps else []
    overrides += [f"trainer.patience={_LONG_PATIENCE}"] if 0 < (trainer.patience or 0) < _LONG_PATIENCE else []
    return _NO_BETTER, overrides + constant_rate + more_epochs
