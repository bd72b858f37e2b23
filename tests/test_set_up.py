import os

import pytest

import tasks


@pytest.mark.parametrize(
    ("version", "system", "machine", "said"),
    [
        ((3, 10), "linux", "x86_64", "Python 3.11"),
        ((3, 12), "darwin", "x86_64", "Intel Mac"),
        ((3, 12), "darwin", "arm64", None),
        ((3, 11), "win32", "AMD64", None),
    ],
)
def test_a_machine_that_cannot_install_is_told_why(version, system, machine, said):
    problem = tasks.obstacle(version, system, machine)
    assert said in problem if said else problem is None


def test_it_installs_again_only_for_more_tools_or_newer_requirements(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(tasks, "VENV", tmp_path)
    monkeypatch.setattr(tasks, "call", lambda *command: calls.append(command))

    def installed_by(task):
        calls.clear()
        tasks.main(task)
        return [command[-1] for command in calls if "pip" in command]

    assert list(map(installed_by, ["run", "run", "test", "test", "run"])) == [["."], [], [".[dev]"], [], []]
    os.utime(tmp_path / ".installed", (0, 0))
    assert installed_by("run") == ["."]
