"""Which code the cache keys cover. If a key misses some, the cache serves results that the code would not give."""

import ast
import re
import shutil
from pathlib import Path

import pytest

import mibench
from mibench.config.catalog import conf_dir
from mibench.core import declarations, versions
from mibench.core.versions import CANNOT_CHANGE_FOLDS, CANNOT_CHANGE_TRIALS, covered_files

PACKAGE = Path(mibench.__file__).parent
KEYS = {
    "trials": versions.data_code_version,
    "folds": versions.model_code_version,
    "records": versions.record_code_version,
}
# Each is a covered file, a file that it imports and the key leaves out, and the reason why that is harmless.
HARMLESS_IMPORTS = [
    ("__init__.py", "_api/", "The public names are imported only for type checkers and for Python callers."),
    ("runs/jobs.py", "runs/folders.py", "It only gives the name of the output folder."),
    ("runs/jobs.py", "runs/attempts.py", "It only holds the id and the times of the record."),
    ("runs/starting_data.py", "runs/saved_model.py", "It only serves caveats that are never cached."),
]


@pytest.fixture
def keys_changed_by(tmp_path, monkeypatch):
    """Return a function that appends a line to a file in a copy of the package, and returns the keys that change."""
    package = shutil.copytree(PACKAGE, tmp_path / "mibench", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(mibench, "__file__", str(package / "__init__.py"))
    monkeypatch.setattr(versions, "_code_version", versions._code_version.__wrapped__)

    def change(name):
        before = {key: version() for key, version in KEYS.items()}
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        with (package / name).open("a") as file:
            file.write("# A change.\n")
        return {key for key, version in KEYS.items() if version() != before[key]}

    return change


def imported_files(path):
    """Yield the files of the package that a module imports anywhere, also within functions."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (file_of(alias.name) for alias in node.names if alias.name.split(".")[0] == "mibench")
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which this test cannot follow"
            if node.module.split(".")[0] == "mibench":
                yield from (file_of(f"{node.module}.{alias.name}") for alias in node.names)


def file_of(dotted_name):
    """Return the file, relative to the package, of a module or of a name in a module."""
    path = PACKAGE.joinpath(*dotted_name.split(".")[1:])
    candidates = [path / "__init__.py", path.with_suffix(".py")]
    candidates += [path.parent / "__init__.py", path.parent.with_suffix(".py")]
    return next(one for one in candidates if one.is_file()).relative_to(PACKAGE).as_posix()


def shipped_targets(group=""):
    texts = (path.read_text() for path in (conf_dir() / group).rglob("*.yaml"))
    return {target for text in texts for target in re.findall(r"_target_: (mibench\.[\w.]+)", text)}


def test_new_code_changes_the_keys_without_being_listed(keys_changed_by):
    for name in ("new/module.py", "new.py", "data/new/deeper/module.py", "data/montage.csv", "cli_tools/module.py"):
        assert keys_changed_by(name) == set(KEYS), name
    assert keys_changed_by("runs/new.py") == keys_changed_by("models/new.py") == {"folds", "records"}


def test_an_edit_changes_the_keys_of_the_results_that_it_can_change(keys_changed_by):
    assert keys_changed_by("preprocessing/filters.py") == set(KEYS)
    for name in ("models/pipeline.py", "evaluation/folds.py", "runs/design.py", "runs/fold_task.py", "runs/jobs.py"):
        assert keys_changed_by(name) == {"folds", "records"}, name
    for name in ("cli/main.py", "reporting/templates/run.html", "runs/sweeps.py", "runs/engines/processes.py"):
        assert keys_changed_by(name) == {"records"}, name


def test_bytecode_hidden_files_and_the_conf_folder_of_a_wheel_change_no_key(keys_changed_by):
    for name in ("data/__pycache__/trials.cpython-311.pyc", "data/.trials.py.swp", ".DS_Store", "conf/config.yaml"):
        assert keys_changed_by(name) == set(), name


@pytest.mark.parametrize("left_out", [CANNOT_CHANGE_TRIALS, CANNOT_CHANGE_FOLDS], ids=["trials", "folds"])
def test_covered_code_imports_nothing_that_its_key_leaves_out(left_out):
    covered = covered_files(left_out)
    crossings = {
        (name, imported)
        for name, path in covered.items()
        if path.suffix == ".py"
        for imported in imported_files(path)
        if imported not in covered
    }
    for importer, prefix, _ in HARMLESS_IMPORTS:
        excused = {(name, imported) for name, imported in crossings if name == importer and imported.startswith(prefix)}
        assert excused or importer not in covered, f"{importer} does not import {prefix}, so it needs no exception"
        crossings -= excused
    assert crossings == set()


def test_the_keys_cover_the_classes_that_the_shipped_settings_name():
    for group, left_out in (("dataset", CANNOT_CHANGE_TRIALS), ("", CANNOT_CHANGE_FOLDS)):
        files = set(map(file_of, shipped_targets(group)))
        assert files
        assert files <= covered_files(left_out).keys()


def test_every_name_that_the_keys_leave_out_exists():
    for name in CANNOT_CHANGE_TRIALS | CANNOT_CHANGE_FOLDS:
        assert (PACKAGE / name).is_file() or (PACKAGE / name / "__init__.py").is_file(), name


@pytest.mark.parametrize("package", declarations._TORCH_PACKAGES)
def test_each_package_whose_declarations_are_read_from_the_source_has_shipped_classes(package):
    targets = [target for target in shipped_targets() if target.startswith(package)]
    assert targets
    assert [target for target in targets if declarations._torch_class(target) is None] == []
