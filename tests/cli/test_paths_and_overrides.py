"""Commands whose arguments mix paths and overrides tell the two apart."""

from pathlib import Path

import pytest

import mibench
from mibench.cli.model_input import files_and_overrides
from tests.deployment.people import new_person, write
from tests.support import QUICK, read_rows


@pytest.mark.parametrize(
    "override",
    [
        "dataset.unit=V",
        "+dataset.unit=V",
        "++dataset.unit=V",
        "~dataset.unit",
        pytest.param(f"dataset.channel_names=[{','.join(f'EEG{n}' for n in range(64))}]", id="64 channel names"),
    ],
)
def test_every_form_of_override_is_told_from_files(override):
    Path("++day=1.edf").touch()
    files = ["++day=1.edf", "~missing.edf", "data/day=2.edf"]
    assert files_and_overrides([override, *files]) == (files, [override])


def test_the_commands_of_a_saved_model_apply_an_override_with_a_prefix(cli, trained):
    model, file = trained("model=csp_lda").path, write("a_raw.fif", new_person())
    swap = "++dataset.classes={left_hand:[right_hand],right_hand:[left_hand]}"
    assert cli("predict", model, file, "-o", "plain.csv")[0] == 0
    assert cli("predict", model, file, swap, "-o", "swapped.csv")[0] == 0
    assert cli("predict", model, file, swap, "~dataset.classes", "-o", "deleted.csv")[0] == 0
    plain, swapped, deleted = (
        [row["label"] == "left_hand" for row in read_rows(f"{name}.csv")] for name in ("plain", "swapped", "deleted")
    )
    assert plain == [not is_left for is_left in swapped] == deleted
    assert cli("live", model, "--replay", file, "--seconds", "4", swap)[0] == 0
    assert cli("calibrate", model, file, swap, "++output_dir=mine")[0] == 0
    assert mibench.load_model("mine").calibration["n_labelled"] == 24


@pytest.mark.parametrize("command", ["report", "compare"])
def test_the_commands_of_finished_runs_take_a_setting_with_a_prefix(cli, command):
    run = mibench.run(*QUICK, "model=csp_lda")
    status, output = cli(command, run.path, "++output_dir=page")
    assert (status, Path("page/report.html").is_file()) == (0, True), output
