"""Calibration: adapting a fitted `Pipeline` to one person, without the data that it was trained on."""

from collections.abc import Callable

import numpy as np

from mibench.data.trials import UNLABELLED, Trials
from mibench.models.base import FitContext, TrainedDecoder
from mibench.models.correction import Correction
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE, Aligner

# A function that fits an aligner to trials, and returns them aligned.
AlignerUpdate = Callable[[Aligner, Trials], Trials]


def calibrate(pipeline: Pipeline, person_trials: Trials, context: FitContext) -> None:
    """Adapt the pipeline to one person's trials.

    Running alignment is updated with all the trials, and the decoder learns from those that have a label. A network is
    fine-tuned, and any other decoder gets a `Correction`. The decoder is left as it is unless every class has a trial.
    """
    inputs = _decoder_inputs(
        pipeline, person_trials, lambda aligner, trials: aligner.fit_to_person(trials), in_windows=True
    )
    for member, trials in pipeline.decoder.members_with(inputs):
        calibrate(member, trials, context)
    if pipeline.config.members or not person_trials.has_all_classes:
        return
    labelled = inputs.take(np.flatnonzero(inputs.y != UNLABELLED))
    if isinstance(pipeline.decoder, TrainedDecoder):
        pipeline.decoder.fine_tune(labelled, context)
    else:
        correction = Correction()
        correction.fit(labelled, pipeline.classify(labelled), pipeline.decoder.principal_axes())
        pipeline.corrections.append(correction)


def calibrate_and_fix_references(
    pipeline: Pipeline, person_trials: Trials | None, uncued: Trials | None, context: FitContext
) -> None:
    """Calibrate as `mibench calibrate` does, and fix each alignment reference that would need a whole session.

    `person_trials` are the person's cued trials, and `uncued` are consecutive segments of their recordings without
    cues.
    """
    if uncued:
        update_running_references(pipeline, uncued)
    # A reference from trials of a single class would remove the effect of that class.
    cued_trials_suffice = (
        person_trials
        and len(person_trials) >= FEWEST_FOR_A_REFERENCE
        and len(set(person_trials.y.tolist()) - {UNLABELLED}) != 1
    )
    if pipeline.config.aligns_sessions and (
        reference_trials := person_trials if cued_trials_suffice else uncued or person_trials
    ):
        _update_aligners(
            pipeline, reference_trials, lambda aligner, trials: aligner.fix_reference(trials), in_windows=True
        )
    if person_trials:
        calibrate(pipeline, person_trials, context)


def update_running_references(pipeline: Pipeline, segments: Trials) -> None:
    """Update every running reference with consecutive segments of one person's signal that have no cues."""
    if pipeline.config.has_running_alignment:
        _update_aligners(
            pipeline, segments.uncued(), lambda aligner, trials: aligner.update_from_uncued(trials), in_windows=False
        )


def _update_aligners(pipeline: Pipeline, trials: Trials, update: AlignerUpdate, *, in_windows: bool) -> None:
    """Apply `update` to every aligner of the pipeline and of its members, with the input that each would get."""
    if isinstance(pipeline.features, Aligner) or pipeline.config.members:
        inputs = _decoder_inputs(pipeline, trials, update, in_windows=in_windows)
        for member, member_trials in pipeline.decoder.members_with(inputs):
            _update_aligners(member, member_trials, update, in_windows=in_windows)
    elif pipeline.alignment:  # The later steps are skipped, because they may not accept segments of this length.
        update(pipeline.alignment, trials)


def _decoder_inputs(pipeline: Pipeline, trials: Trials, update: AlignerUpdate, *, in_windows: bool) -> Trials:
    """Pass the trials through the pipeline up to its decoder, with `update` in place of each aligner's `transform`."""
    aligned = update(pipeline.alignment, trials) if pipeline.alignment else trials
    rows = pipeline.transform_windows(pipeline.cut_windows(aligned) if in_windows else aligned)
    if isinstance(pipeline.features, Aligner):
        return update(pipeline.features, rows)
    return pipeline.extract_features(rows)
