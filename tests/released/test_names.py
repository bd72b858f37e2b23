"""Names that users' scripts and stored files rely on. Add to `names.json`; never take away."""

import json
from pathlib import Path

import yaml

import mibench
from mibench.cli.syntax import COMMANDS
from mibench.config.catalog import conf_dir
from mibench.core.components import locate, targets_in

RELEASED = json.loads(Path(__file__).with_name("names.json").read_text())


def keys_of(tree, prefix=""):
    for key, value in tree.items():
        if key not in ("defaults", "_target_"):
            yield from keys_of(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]


def configurations():
    paths = (path for path in sorted(conf_dir().rglob("*.yaml")) if path.parent.name != "papers")
    return {
        path.relative_to(conf_dir()).with_suffix("").as_posix(): yaml.safe_load(path.read_bytes()) for path in paths
    }


def test_released_choices_and_keys_are_still_there():
    current = configurations()
    for name, keys in RELEASED["keys"].items():
        assert set(keys.split()) <= set(keys_of(current[name])), name


def test_released_targets_still_import_and_new_ones_are_listed():
    assert set(targets_in(configurations())) <= set(RELEASED["targets"])
    assert all(isinstance(locate(target), type) for target in RELEASED["targets"])


def test_released_commands_and_api():
    assert set(RELEASED["commands"]) <= set(COMMANDS)
    assert set(RELEASED["api"]) == {name for name in mibench.__all__ if getattr(mibench, name)}
