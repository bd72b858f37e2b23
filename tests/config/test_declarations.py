"""What settings and classes declare, held against the classes themselves and against the shipped files."""

import importlib
import inspect
import pkgutil
import subprocess
import sys
from typing import get_type_hints

import pytest

import mibench
from mibench.config.catalog import GROUPS, choices
from mibench.config.composing import compose
from mibench.config.schema import Config
from mibench.core.declarations import declared_settings, has_torch_base
from mibench.core.sections import as_section, parse_settings
from mibench.models import networks
from mibench.training import levenberg_marquardt
from mibench.training.contracts import FullBatchOptimizer, Network


def torch_classes():
    names = [info.name for info in pkgutil.iter_modules(networks.__path__, f"{networks.__name__}.")]
    for module in [*map(importlib.import_module, names), levenberg_marquardt]:
        for kind in vars(module).values():
            if inspect.isclass(kind) and kind.__module__ == module.__name__:
                yield f"{module.__name__}.{kind.__name__}", kind


def test_what_is_read_from_the_source_is_what_the_imported_class_declares():
    read = 0
    for target, kind in torch_classes():
        for base in (Network, FullBatchOptimizer):
            assert has_torch_base(target, base.__name__) == issubclass(kind, base), target
        if issubclass(kind, Network | FullBatchOptimizer):
            hints = get_type_hints(kind.__init__, include_extras=True)
            assert declared_settings(target) == {n: hints[n] for n in inspect.getfullargspec(kind).kwonlyargs}, target
            read += 1
    assert read >= 13


@pytest.mark.parametrize("group", GROUPS)
def test_every_shipped_choice_lies_in_its_own_ranges_and_survives_storing(group, tmp_path):
    for name in choices(group):
        config = compose([f"{group}={name}"])
        config.write(tmp_path)
        assert Config.read(tmp_path).as_yaml() == config.as_yaml(), name


def test_the_declared_defaults_are_those_of_config_yaml():
    shipped = as_section(compose([]))
    groups = {key: shipped[key] for key in [*GROUPS, "choices"] if key in shipped}
    assert as_section(parse_settings(Config, groups | {"trainer": {}})) == shipped


def test_a_networks_setting_is_refused_without_torch():
    command = [sys.executable, "-X", "importtime", "-m", "mibench", "run", "model=eegnet", "model.dropout=1.5"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "model.dropout=1.5 is out of range" in done.stderr) == (2, True)
    assert "torch" not in done.stderr.split()


def test_a_members_setting_is_held_to_its_range_too():
    with pytest.raises(mibench.InputError, match=r"dropout=1\.5 is out of range"):
        compose(["model=ensemble", "model.members=[csp_lda,'eegnet model.dropout=1.5']"])
