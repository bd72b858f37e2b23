"""Whether a network got going. If it did not, its score speaks of the training and not of the method or the data."""

from collections.abc import Iterator, Sequence

import numpy as np

from mibench.core.errors import counted
from mibench.evaluation.result import Caveat
from mibench.models.base import FitReport
from mibench.models.pipeline_config import PipelineConfig
from mibench.training.trainer_config import LossSummary, Training

_STALLED, _DIVERGED = 0.93, 3.0  # shares of the loss of guessing
_ENOUGH_EPOCHS, _LONG_PATIENCE, _SMALL_BATCH = 20, 40, 16
_FEW_STEPS = 10  # an epoch
_SGD_RATE, _OTHER_RATE = 0.01, 0.001


def learning_caveats(config: PipelineConfig, reports: Sequence[FitReport]) -> Iterator[Caveat]:
    for prefix in reports[0].progress:
        pipeline = config
        for member in prefix.split(".")[:-1]:
            pipeline = pipeline.members[int(member.removeprefix("member")) - 1]
        stalled = [one for report in reports if (one := LossSummary(**report.progress[prefix])).kept > _STALLED]
        if pipeline.training and 2 * len(stalled) >= len(reports):
            which = f"The network of {pipeline.choices.get('model', 'a member')}" if prefix else "The network"
            where = f" in {len(stalled)} of {counted(len(reports), 'fold')}" if len(reports) > 1 else ""
            cause, overrides = _diagnosis(pipeline.training, stalled)
            advice = f"Try {' '.join(overrides)}" if overrides else "See whether model=tangent_lr finds anything"
            text = f"{which} never got going{where}: {cause}. Its score says little about the model. {advice}."
            yield Caveat("untrained", "caution", text)


def _diagnosis(training: Training, stalled: Sequence[LossSummary]) -> tuple[str, list[str]]:
    """What went wrong in most of the folds, and the overrides that help with that."""
    trainer, rate = training.trainer, training.optimizer.settings.get("lr")
    lowest, highest, n_trials = np.median([(one.lowest, one.highest, one.n_trials) for one in stalled], axis=0)
    longer = ["trainer.max_epochs=100"] if trainer.max_epochs < _ENOUGH_EPOCHS else []
    if training.is_full_batch:
        return "its training loss is hardly below that of guessing", longer
    usual_rate = _SGD_RATE if training.optimizer.class_name == "SGD" else _OTHER_RATE
    if rate and highest > _DIVERGED:
        return "its loss blew up", [f"optimizer.lr={min(rate / 10, usual_rate):g}", *longer]
    steady = ["trainer.schedule=constant"] if trainer.schedule == "step" else []
    if lowest > _STALLED:
        faster = [f"optimizer.lr={usual_rate:g}"] if rate and rate < usual_rate else []
        if faster or longer:
            return "its training loss stayed at that of guessing", faster + (longer or steady)
    has_few_steps = n_trials / trainer.batch_size < _FEW_STEPS and trainer.batch_size > _SMALL_BATCH
    overrides = [f"trainer.batch_size={_SMALL_BATCH}"] if has_few_steps else []
    overrides += [f"trainer.patience={_LONG_PATIENCE}"] if 0 < (trainer.patience or 0) < _LONG_PATIENCE else []
    cause = "the weights that were kept are hardly better than guessing, even on the training trials"
    return cause, overrides + steady + longer
