"""The rules on imports that neither ruff nor import-linter can state."""

import ast
import functools
from pathlib import Path

import mibench

ROOT = Path(mibench.__file__).parent
TREES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): ast.parse(path.read_bytes())
    for path in ROOT.rglob("*.py")
}
SLOW = {"torch", "mlflow", "mne", "sklearn", "skops", "scipy", "pandas", "matplotlib", "hydra", "optuna"}
SLOW |= {"pytorch_lightning", "alembic", "flask", "requests", "sqlalchemy"}


def imports(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in names)


@functools.cache
def is_slow(module):
    return any(map(is_slow, imports(TREES[module].body))) if module in TREES else module.split(".")[0] in SLOW


def test_a_function_imports_only_what_is_slow_to_import():
    late = {
        (module, imported)
        for module, tree in TREES.items()
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for imported in imports(ast.walk(function))
    }
    assert ("mibench.tracking.store", "mlflow") in late
    assert [pair for pair in sorted(late) if not is_slow(pair[1])] == []


def test_no_module_imports_anothers_private_name():
    private = [
        (module, alias.name)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.name.startswith("_") and not alias.name.endswith("__")
    ]
    assert private == []
