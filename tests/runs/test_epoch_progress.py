import json
import os
import re
import time
from pathlib import Path

import pytest

from mibench.core import progress
from mibench.runs.epoch_progress import EpochProgress
from tests.support import OWN_MODELS, QUICK, finish, start

SLOW_RUN = [
    *OWN_MODELS,
    *QUICK,
    "model=power",
    "trainer.max_epochs=150",
    "trainer.patience=null",
    "trainer.batch_size=8",
]
EPOCH = r"(Fold \d|Model)( \(refit\))?: epoch (\d+)/150, loss \d\.\d{3}, validation loss \d\.\d{3}, validation accuracy"


class Lines(progress.Listener):
    def epochs(self, lines, *, is_log_due):
        self.lines, self.is_log_due = list(lines), is_log_due


def test_the_time_left_follows_from_the_epochs_so_far(monkeypatch):
    def report(position, epoch):
        line = {"epoch": epoch, "max_epochs": 100, "seconds": epoch, "part": "", "values": {"train_loss": 0.5}}
        with followed.file(position).open("a") as file:  # It ends with half a line, as a worker that died leaves.
            file.write(f'\n{json.dumps(line)}\n{{"epoch": 9')

    followed, listener = EpochProgress(Path(), ["Fold 1", "Fold 2", "Fold 3"]), Lines()
    with progress.listen(listener):
        monkeypatch.setattr(time, "monotonic", lambda: 1010)
        report(0, 10)
        followed.show()
        assert listener.lines == [
            "Fold 1: epoch 10/100, loss 0.500",
            "About 4 min 50 s left, or less if training stops early.",
        ]
        monkeypatch.setattr(time, "monotonic", lambda: 1025)
        report(0, 20), followed.finish(0), report(1, 5)
        followed.show()
        assert listener.lines == ["Fold 2: epoch 5/100, loss 0.500", "About 35 s left."]
        assert listener.is_log_due
        followed.show()
        assert not listener.is_log_due


@pytest.mark.slow
@pytest.mark.parametrize("command", [["run", "protocol.folds=2", "jobs=2"], ["train"]])
def test_a_terminal_shows_the_epochs_of_each_running_fold(command):
    terminal = os.environ | {"FORCE_COLOR": "1", "TTY_COMPATIBLE": "1", "TERM": "xterm", "COLUMNS": "150"}
    status, output = finish(start(command[0], *SLOW_RUN, *command[1:], env=terminal))
    shown = re.findall(EPOCH, output)
    assert (status, " s left" in output) == (0, True), output
    assert {name for name, _, _ in shown} == ({"Model"} if command == ["train"] else {"Fold 1", "Fold 2"})
    assert len({epoch for _, _, epoch in shown}) > 2


@pytest.mark.slow
def test_a_log_file_gets_few_lines_and_nothing_is_left_behind():
    status, output = finish(start("run", *SLOW_RUN, "protocol.folds=5", "trainer.batch_size=4"))
    assert (status, "\x1b" in output, 1 <= len(re.findall(EPOCH, output)) <= 4) == (0, False, True), output
    assert not list(Path(".cache/progress").iterdir())
