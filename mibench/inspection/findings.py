"""Finds the caveats of the evaluation design that `inspect` suggests, without training a model."""

from collections.abc import Sequence

from mibench.config.request import Request
from mibench.core import progress
from mibench.core.errors import InputError, describe
from mibench.reporting.caveats import caveat_lines
from mibench.runs.design import judge_design, load_and_split
from mibench.runs.jobs import Job


def design_findings(request: Request, suggested: Sequence[str]) -> tuple[str, list[str]]:
    """Return a heading and a line per caveat, as `run` would store them with the suggested classes and protocol.

    The model is the user's, or else the default one, and never the suggested one. The default model sees the slow
    potentials too, so with it the judge also measures how well eye movements predict the class.
    """
    overrides = [text for text in suggested if not text.startswith("model=") or text in request.overrides]
    try:
        job = Job.of(request.with_overrides(overrides))
        progress.status("Judging the design")
        judgement = judge_design(load_and_split(job))
    except (InputError, OSError) as error:
        return "The design could not be judged:", [describe(error)]
    found = "has no caveat." if all(one.is_note for one in judgement.caveats) else "has these caveats:"
    protocol = job.config.protocol_name
    heading = f"Under protocol={protocol}, where chance is {judgement.chance:.3f}, the design {found}"
    return heading, [*caveat_lines(judgement.caveats), *(f"Note: {note}" for note in judgement.notes)]
