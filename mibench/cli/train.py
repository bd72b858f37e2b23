"""`mibench train`"""

import shlex
from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.deployment.fitting import train_model
from mibench.runs.jobs import Job


def main(arguments: Namespace) -> int:
    with display.working():
        model = train_model(Job.of(inputs.request(arguments)))
    manifest, layout = model.manifest, model.manifest.input
    display.show(manifest.name, "bold")
    display.show(
        f"Trained on {manifest.n_trials} trials of {manifest.n_subjects} subject(s): "
        f"{len(layout.ch_names)} channels at {layout.sfreq:g} Hz; classes {', '.join(manifest.classes)}."
    )
    display.show(f"Validation accuracy {manifest.validation.accuracy:.3f}. For a test score, use `mibench run`.")
    summaries.show_caveats([manifest])
    display.show(f"Model: {model.path}")
    display.show(f"Next:  mibench predict {shlex.quote(str(model.path))} FILE --output predictions.csv")
    return 0
