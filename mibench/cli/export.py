"""`mibench export`: writes a saved model as ONNX, or logs it to MLflow."""

from argparse import Namespace

from mibench.cli import display
from mibench.cli.model_input import open_model_argument
from mibench.core.errors import InputError
from mibench.deployment.export import export_onnx, log_to_mlflow


def main(arguments: Namespace) -> int:
    if arguments.output and arguments.output.exists() and arguments.output.suffix != ".onnx":
        raise InputError(f"{arguments.output} exists, and is not an .onnx file. Choose another --output.")
    lines = []
    with display.working():
        model = open_model_argument(arguments)
        if arguments.output or not arguments.mlflow:
            lines += export_onnx(model, arguments.output or model.path / "model.onnx")
        if arguments.mlflow:
            lines.append(f"Logged to MLflow as {log_to_mlflow(model)}")
            lines += filter(None, [model.signal_steps_notice])
    display.show("\n".join(lines))
    return 0
