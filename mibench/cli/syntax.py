"""The arguments and help text of every command.

They are kept apart from the commands, so that `--help` imports nothing slow.
"""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path
from textwrap import dedent

from mibench.config import catalog


def usage() -> str:
    commands = "\n".join(f"  {name:<10} {summary}" for name, (_, summary) in COMMANDS.items())
    return (
        "usage: mibench COMMAND [ARGUMENTS]\n\nMotor-imagery EEG experiments with scores you can believe.\n\n"
        f"commands:\n{commands}\n\n"
        "example:\n  mibench run model=convnet_luelm dataset=eegmmi dataset.subjects=1-20\n\n"
        "`mibench COMMAND --help` describes a command. `mibench --shell-completion` shows how to set up Tab completion."
    )


def parser_of(command: str) -> ArgumentParser:
    parser = ArgumentParser(prog=f"mibench {command}", formatter_class=RawDescriptionHelpFormatter)
    add_arguments, _ = COMMANDS[command]
    add_arguments(parser)
    parser.epilog = parser.epilog and dedent(parser.epilog).strip()
    return parser


def parse(command: str, argv: list[str]) -> Namespace:
    """Read a command's arguments. Options may stand before, between or after the overrides."""
    parser = parser_of(command)
    parsed, unknown = parser.parse_known_intermixed_args(argv)
    if unknown:
        key = unknown[0].partition("=")[0].lstrip("-").replace("-", "_")
        hint = f". Write this setting without dashes, as {key}=VALUE." if f" {key}=" in parser.format_help() else ""
        parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return parsed


def _add_config_dir(parser: ArgumentParser, help_text: str = "a folder with your own YAML files") -> None:
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help=help_text)


def _add_config_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "overrides", nargs="*", metavar="KEY=VALUE", help="a group's choice, such as model=csp_lda, or one setting"
    )
    _add_config_dir(parser)
    parser.add_argument(
        "--config-path", "-cp", type=Path, metavar="DIR", help="start from DIR/config.yaml, or from a run or sweep"
    )
    parser.add_argument("--config-name", "-cn", metavar="NAME", help="start from NAME.yaml in that folder")
    parser.add_argument("--trust", action="store_true", help="run the code that is stored in that folder")


def _add_model_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL_DIR", help="a folder from `mibench train`, or an MLflow models:/ URI")
    parser.add_argument("--trust", action="store_true", help="let the model run classes from outside mibench")
    _add_config_dir(parser, "the folder that holds those classes")


def _add_decision_arguments(parser: ArgumentParser, default_step: float) -> None:
    parser.add_argument(
        "--step", type=float, metavar="SECONDS", help=f"the time between decisions; default: {default_step:g}"
    )
    parser.add_argument(
        "--threshold", type=float, metavar="P", help="the probability that a command needs; default: 0.65"
    )
    parser.add_argument(
        "--dwell",
        type=float,
        metavar="SECONDS",
        help="how long the probability must stay at or above the threshold; default: 0.5",
    )
    parser.add_argument("--idle", metavar="CLASS", help="the class that gives no command; default: one named like rest")


def _run(parser: ArgumentParser) -> None:
    parser.description = "Evaluate a model under a protocol, and log it to MLflow."
    parser.epilog = """
    examples:
      mibench run
      mibench run model=convnet_luelm dataset=eegmmi dataset.subjects=1-20
      mibench run -m dataset=eegmmi dataset.subjects=1-20 "model.neurons=range(50,501,10)"
      mibench run model=csp_lda protocol=loso --cfg job
      mibench run --config-path runs/NAME --trust dataset.root=FOLDER     (a run or a sweep again, with its code)

    groups: dataset, preprocessing, augmentation, model, optimizer, protocol, experiment (see `mibench list`)
    common keys: dataset.root, dataset.subjects, dataset.channels, protocol.folds, trainer.max_epochs, seed, jobs,
      output_dir. --cfg job shows them all."""
    _add_config_arguments(parser)
    parser.add_argument("--multirun", "-m", action="store_true", help="sweep over lists and ranges of values")
    parser.add_argument(
        "--cfg", "-c", choices=["job", "hydra", "all"], help="print the run's settings, Hydra's or both, and stop"
    )
    parser.add_argument("--package", "-p", metavar="KEY", help="with --cfg, print only this section")
    parser.add_argument(
        "--resolve",
        action="store_true",
        help="a flag of Hydra that has no effect: a run's settings are always resolved",
    )
    parser.add_argument(
        "--info",
        "-i",
        nargs="?",
        const="all",
        choices=["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"],
        help="print Hydra's account of where the settings come from, and stop",
    )


def _list(parser: ArgumentParser) -> None:
    parser.description = "Show every choice of every group, one line each."
    parser.add_argument("group", nargs="?", metavar="GROUP", help=f"one of: {', '.join(catalog.ALL_GROUPS)}")
    _add_config_dir(parser)


def _ui(parser: ArgumentParser) -> None:
    parser.description = "Open the MLflow UI on the store that `mibench run` wrote."
    parser.add_argument("--port", "-p", type=int, help="default: the first free port from 5000")
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _simulate(parser: ArgumentParser) -> None:
    parser.description = "Write simulated recordings as FIF files, to try the other commands on."
    parser.epilog = """
    examples:
      mibench simulate my_eeg
      mibench simulate my_eeg dataset.subjects=1-4 dataset.gaze=1      (with class-related eye movements)"""
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="keys of dataset=simulated")


def _inspect(parser: ArgumentParser) -> None:
    parser.description = "Summarise a dataset. If its classes are known, also draw spectra and ERD/ERS."
    parser.epilog = """
    examples:
      mibench inspect dataset=recordings dataset.root=my_eeg
      mibench inspect dataset=recordings dataset.root=my_eeg "dataset.classes=[left_hand,right_hand]"
      mibench inspect dataset=eegmmi dataset.subjects=1-6 figures=pdf      (or svg: the figures for a paper)
    """
    _add_config_arguments(parser)


def _audit(parser: ArgumentParser) -> None:
    parser.description = "Run a configuration with controls that show which signals its score depends on."
    parser.epilog = """
    examples:
      mibench audit model=convnet_luelm dataset=eegmmi dataset.subjects=1-20
      mibench audit model=slow_lda dataset.gaze=1      (simulated, with class-related eye movements)
      mibench audit --config-path runs/NAME            (the configuration of an earlier run)

    It takes the overrides of `mibench run`, and exits with 0 whether or not a control is flagged."""
    _add_config_arguments(parser)


def _compare(parser: ArgumentParser) -> None:
    parser.description = "Rank models, with paired tests over subjects, and write a paper's tables."
    parser.epilog = """
    examples:
      mibench compare runs/first runs/second
      mibench compare runs                        (every run under a folder, or a sweep's jobs)
      mibench compare first.csv second.csv        (the scores of two `mibench predict`)
      mibench compare mlflow.experiment=mibench output_dir=comparison
      mibench compare runs/SWEEP baseline=csp_lda metric=auc figures=pdf

    settings:
      baseline=NAME   test the others against this model, or the one in this folder; default: test all pairs
      metric=NAME     rank and test by this metric, such as auc, kappa or one of your own; default: accuracy
      settings=chosen give each model of a sweep one row, with its settings chosen on validation data; default: each
      figures=pdf     also write the figures one column wide, as pdf, svg or png
      output_dir=DIR  default: a new folder under runs/

    It writes report.html, compare.json, pairs.csv, and the tables compare and subjects as .csv, .md and .tex."""
    parser.add_argument(
        "words",
        nargs="+",
        metavar="RUN_DIR",
        help="a folder, an output of predict, mlflow.experiment=NAME or a setting",
    )


def _report(parser: ArgumentParser) -> None:
    parser.description = "Write one self-contained HTML page for a finished run, and its figures for a paper."
    parser.epilog = """
    examples:
      mibench report runs/NAME                      (a run, a sweep, one of its jobs, or an audit)
      mibench report runs/NAME output_dir=to-send   (leaves the run's folder as it is)
      mibench report runs/NAME figures=pdf          (or svg or png, one column wide; also for a comparison)"""
    parser.add_argument(
        "words", nargs="+", metavar="RUN_DIR", help="the run's folder, and optionally output_dir=DIR and figures=pdf"
    )


def _reproduce(parser: ArgumentParser) -> None:
    parser.description = (
        "Run a paper's experiments, and print the published scores beside mibench's. The default dataset is eegmmi."
    )
    parser.epilog = "example:\n  mibench reproduce altan2021 --quick dataset.subjects=1-20"
    parser.add_argument("paper", metavar="PAPER", help=f"one of: {', '.join(catalog.choices('papers'))}")
    _add_config_arguments(parser)
    parser.add_argument("--quick", action="store_true", help="run only the main rows, with few epochs and 3 folds")
    parser.add_argument("--rows", metavar="TEXT", help="only the rows with this text in their name")
    parser.add_argument("--estimate", action="store_true", help="print the estimated time and stop")


def _train(parser: ArgumentParser) -> None:
    parser.description = "Fit a model on all the data, and save it with its preprocessing."
    _add_config_arguments(parser)


def _predict(parser: ArgumentParser) -> None:
    parser.description = "Apply a saved model to new recordings."
    parser.epilog = """
    examples:
      mibench predict MODEL_DIR session2.edf --output out.csv
      mibench predict MODEL_DIR OpenBCI-RAW.txt "dataset.classes={left_hand:[1],right_hand:[2]}" --output out.csv
      mibench predict MODEL_DIR uncued.xdf --sliding --output out.csv"""
    _add_model_arguments(parser)
    parser.add_argument(
        "inputs", nargs="+", metavar="FILE", help="recordings or folders, and dataset.* keys to read them"
    )
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        default=Path("predictions.csv"),
        help="default: predictions.csv. A score goes to the folder predictions-score beside it.",
    )
    parser.add_argument("--sliding", action="store_true", help="a causal prediction per step, in place of one per cue")
    _add_decision_arguments(parser, 0.25)


def _calibrate(parser: ArgumentParser) -> None:
    parser.description = "Adapt a saved model to one person's recordings, labelled or not, and save it as a new model."
    parser.epilog = """
    examples:
      mibench calibrate MODEL_DIR run1.edf run2.edf --output models/mine
      mibench calibrate MODEL_DIR OpenBCI-RAW.txt "dataset.classes={left_hand:[1],right_hand:[2]}"
    """
    _add_model_arguments(parser)
    parser.add_argument(
        "inputs", nargs="+", metavar="FILE", help="recordings or folders, and dataset.* keys to read them"
    )
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="DIR",
        help="the same as output_dir=DIR; default: a new folder under models/",
    )


def _live(parser: ArgumentParser) -> None:
    parser.description = "Decode an LSL stream as it arrives, and write a JSON line per decision. Ctrl-C stops."
    parser.epilog = """
    examples:
      mibench live MODEL_DIR --replay session.edf       (no headset, and no socket)
      mibench live MODEL_DIR | my_game
      mibench live MODEL_DIR --stream obci_eeg1 "dataset.channel_names=[Fp1,Fp2,C3,C4,P7,P8,O1,O2]"
    """
    _add_model_arguments(parser)
    parser.add_argument(
        "inputs", nargs="*", metavar="KEY=VALUE", help="dataset.channel_names, dataset.unit or dataset.sfreq"
    )
    parser.add_argument("--stream", metavar="NAME", help="the LSL stream to read; default: the only one of type EEG")
    parser.add_argument("--network", action="store_true", help="also look for streams on other machines")
    parser.add_argument(
        "--wait",
        type=float,
        metavar="SECONDS",
        help="how long to wait for an absent or silent stream; default: 10 at the start, and no limit later",
    )
    parser.add_argument("--replay", metavar="FILE", help="play a recording in place of a stream")
    parser.add_argument(
        "--speed",
        type=float,
        help="the speed of --replay: 1 is real time, 0 is as fast as possible; "
        "default: 1 on a terminal or with --outlet, else 0",
    )
    parser.add_argument("--seconds", type=float, help="stop after this many seconds of signal")
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="FILE",
        help="default: standard output, or a new file if that is a terminal",
    )
    parser.add_argument("--outlet", action="store_true", help="publish the decisions on LSL, open to the whole network")
    _add_decision_arguments(parser, 1 / 16)


def _export(parser: ArgumentParser) -> None:
    parser.description = "Write a saved network as ONNX, or log any saved model to MLflow."
    _add_model_arguments(parser)
    parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: model.onnx in the model's folder")
    parser.add_argument(
        "--mlflow", action="store_true", help="log it as an MLflow model; no ONNX unless --output is given"
    )


def _upload(parser: ArgumentParser) -> None:
    parser.description = "Log finished runs and audits to MLflow. Those that are already there are skipped."
    parser.add_argument(
        "folders", nargs="+", type=Path, metavar="DIR", help="a run, a sweep, an audit, or a folder of them"
    )


def _cache(parser: ArgumentParser) -> None:
    parser.description = "Show the cache's size, or prune it."
    parser.epilog = (
        "Every run prunes cached stages to MIBENCH_CACHE_LIMIT, least recently used first. Downloads are kept."
    )
    parser.add_argument(
        "--prune", nargs="?", const="", metavar="SIZE", help="prune to SIZE, such as 5GB or 0; default: the limit"
    )


COMMANDS = {
    "run": (_run, "evaluate a model under a protocol and log it to MLflow; -m sweeps"),
    "list": (_list, "show every choice of every group"),
    "ui": (_ui, "open the MLflow UI on the store that run wrote"),
    "inspect": (_inspect, "summarise a dataset, before any training"),
    "simulate": (_simulate, "write simulated recordings to try the other commands on"),
    "audit": (_audit, "run controls that show which signals a score depends on"),
    "compare": (_compare, "rank runs, with paired statistics"),
    "report": (_report, "write one HTML page for a run, and its figures as PDF or SVG"),
    "reproduce": (_reproduce, "run a paper's experiments and compare with its scores"),
    "train": (_train, "fit one model and save it"),
    "predict": (_predict, "apply a saved model to new recordings"),
    "calibrate": (_calibrate, "adapt a saved model to one person"),
    "live": (_live, "decode an LSL stream, or a file played back"),
    "export": (_export, "write a saved model as ONNX, or log it to MLflow"),
    "upload": (_upload, "log finished runs to MLflow"),
    "cache": (_cache, "show or prune the cache"),
}
