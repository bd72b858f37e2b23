"""`mibench export`"""

from __future__ import annotations

from pathlib import Path

from mibench.cli import options
from mibench.core.errors import InputError


def main(argv: list[str]) -> int:
    parser = options.new_parser("export", "Write a saved network as ONNX, or log any saved model to MLflow.")
    options.add_model_arguments(parser)
    parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: model.onnx in the model's folder")
    parser.add_argument(
        "--mlflow", action="store_true", help="log it as an MLflow model; no ONNX unless --output is given"
    )
    arguments = options.parse(parser, argv)
    if arguments.output and arguments.output.exists() and arguments.output.suffix != ".onnx":
        raise InputError(f"{arguments.output} exists, and is not an .onnx file. Choose another --output.")

    from mibench.cli import display
    from mibench.workflows.exporting import export_onnx, log_to_mlflow

    lines = []
    with display.working():
        model = options.model(arguments)
        if arguments.output or not arguments.mlflow:
            path = arguments.output or model.path / "model.onnx"
            exported = export_onnx(model, path)
            lines += [f"Wrote {path}; onnxruntime agrees to {exported.difference:.1e}.", *exported.expects]
        if arguments.mlflow:
            lines.append(f"Logged to MLflow as {log_to_mlflow(model)}")
    display.show("\n".join(lines))
    return 0
