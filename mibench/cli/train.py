"""`mibench train`"""

from __future__ import annotations

import shlex

from mibench.cli import options


def main(argv: list[str]) -> int:
    parser = options.job_parser("train", "Fit a model on all the data, and save it with its preprocessing.")
    arguments = options.parse(parser, argv)

    from mibench.cli import display, summaries
    from mibench.workflows.training import train_model

    with display.working():
        model = train_model(options.request(arguments).job()).model
    manifest = model._manifest
    display.show(manifest["name"], "bold")
    display.show(
        f"Trained on {manifest['n_trials']} trials of {manifest['n_subjects']} subject(s): "
        f"{len(model.ch_names)} channels at {model.sfreq:g} Hz; classes {', '.join(model.classes)}."
    )
    display.show(f"Validation accuracy {manifest['validation']['accuracy']:.3f}. For a test score, use `mibench run`.")
    summaries.show_caveats([manifest])
    display.show(f"Model: {model.path}")
    display.show(f"Next:  mibench predict {shlex.quote(str(model.path))} FILE --output predictions.csv")
    return 0
