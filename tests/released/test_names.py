"""Names that users' scripts and stored files rely on. Add to `names.json`; never take away.

`131dca8/names.json` has all the names of that release.
"""

import json
import pydoc
import re
from pathlib import Path

import pytest
import yaml

import mibench
from mibench.config import catalog

HERE = Path(__file__).parent
RELEASES = [json.loads((HERE / name).read_text()) for name in ("names.json", "131dca8/names.json")]
TARGETS = {target for release in RELEASES for target in release["targets"]}
GROUPS = ("dataset", "preprocessing", "augmentation", "model", "optimizer", "protocol", "experiment")


def keys_of(tree, prefix=""):
    for key, value in tree.items():
        yield from keys_of(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]


def released_keys(name):
    return {key for release in RELEASES for key in release["keys"].get(name, "").split()}


def printed(cli, *arguments):
    status, output = cli(*arguments)
    assert status == 0, output
    return output


def test_released_top_level_keys_are_still_there(cli):
    current = set(keys_of(yaml.safe_load(printed(cli, "run", "fresh=true", "--cfg", "job"))))
    assert released_keys("config") <= current | {"fresh"}  # `fresh` is accepted, but never stored or shown


@pytest.mark.parametrize("group", GROUPS)
def test_released_choices_and_keys_are_still_there_and_new_targets_are_listed(cli, group):
    released = {name.split("/")[1] for release in RELEASES for name in release["keys"] if name.startswith(f"{group}/")}
    current = re.findall(r"(?m)^  (\w+)", printed(cli, "list", group))
    assert set(current) >= released > set()
    for choice in current:
        text = printed(cli, "run", f"{group}={choice}", "--cfg", "job")
        config = yaml.safe_load(text)
        keys = keys_of(config if group in ("model", "experiment") else config[group])
        assert released_keys(f"{group}/{choice}") <= set(keys), choice
        # The names of pyRiemann and scikit-learn are not this project's to keep.
        assert set(re.findall(r"_target_: (?!pyriemann\.|sklearn\.)(\S+)", text)) <= TARGETS, choice


def test_the_targets_of_the_built_in_steps_and_metrics_are_listed():
    paths = [path for group in catalog.PART_GROUPS for path in catalog.files(group).values()]
    assert {re.search(r"_target_: (\S+)", path.read_text())[1] for path in paths} <= TARGETS


def test_released_targets_still_import():
    assert [target for target in sorted(TARGETS) if not isinstance(pydoc.locate(target), type)] == []


def test_released_commands_flags_and_papers(cli, capsys):
    def help_of(command):
        with pytest.raises(SystemExit):
            cli(command, "--help")
        return capsys.readouterr().out

    for release in RELEASES:
        for command, flags in release["commands"].items():
            options = re.findall(r"(?m)^  (-.*?)(?:  |$)", help_of(command))
            assert set(flags.split()) <= set(re.findall(r"-[\w-]+", " ".join(options))), command
        assert set(release.get("papers", ())) <= set(re.findall(r"\w+", help_of("reproduce")))


def test_released_api():
    released = {name for release in RELEASES for name in release["api"]}
    assert released == {name for name in mibench.__all__ if getattr(mibench, name)}
