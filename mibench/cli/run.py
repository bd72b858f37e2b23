"""`mibench run`"""

from __future__ import annotations

from mibench.cli import options

_EXAMPLES = """examples:
  mibench run
  mibench run model=convnet_luelm dataset=eegmmi dataset.subjects=1-20
  mibench run -m dataset=eegmmi dataset.subjects=1-20 'model.neurons=range(50,501,10)'
  mibench run model=csp_lda protocol=loso --cfg job

groups: dataset, preprocessing, augmentation, model, optimizer, protocol, experiment (see `mibench list`)
common keys: dataset.root, dataset.subjects, dataset.channels, protocol.folds, trainer.max_epochs, seed, jobs,
  output_dir. --cfg job shows them all."""


def main(argv: list[str]) -> int:
    parser = options.job_parser("run", "Evaluate a model under a protocol, and log it to MLflow.", _EXAMPLES)
    parser.add_argument("--multirun", "-m", action="store_true", help="sweep over lists and ranges of values")
    parser.add_argument("--cfg", "-c", choices=["job"], help="print the resolved configuration and stop")
    parser.add_argument("--resolve", action="store_true", help="accepted for Hydra's sake: --cfg always resolves")
    arguments = options.parse(parser, argv)

    from mibench.cli import display, summaries

    request = options.request(arguments)
    if arguments.cfg:
        from mibench.evaluation.record import dump_config

        config = request.jobs()[0].config if arguments.multirun else request.config()
        print("".join(f"# {line}\n" for line in config.pop("ignored")) + dump_config(config), end="")
        return 0
    if not arguments.multirun:
        with display.working():
            run = request.run()
        summaries.show_run(run)
        return 0
    from mibench.workflows.launchers import launch_sweep

    with display.working():
        sweep = launch_sweep(request)
    summaries.show_sweep(sweep)
    return 1 if sweep.failures else 0
