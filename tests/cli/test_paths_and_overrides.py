"""Commands whose arguments mix paths and overrides tell the two apart."""

from pathlib import Path

import pytest

import mibench
from mibench.cli.folder_inputs import folders_and_settings
from mibench.cli.model_input import files_and_overrides
from mibench.core.errors import InputError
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
    assert cli("calibrate", model, file, "output_dir=unwanted", "~output_dir")[0] == 0
    assert not Path("unwanted").exists()


def test_a_saved_model_takes_one_override_without_a_list(trained):
    model, file = trained("model=csp_lda"), write("a_raw.fif", new_person())
    assert set(model.predict(file, overrides="dataset.classes=[left_hand]").label) == {"left_hand"}
    swap = "dataset.classes={left_hand:[right_hand],right_hand:[left_hand]}"
    assert model.calibrate(file, overrides=swap).path == model.calibrate(file, overrides=[swap]).path


@pytest.mark.parametrize("command", ["report", "compare"])
def test_the_commands_of_finished_runs_take_a_setting_with_a_prefix(cli, command):
    run = mibench.run(*QUICK, "model=csp_lda")
    status, output = cli(command, run.path, "++output_dir=page")
    assert (status, Path("page/report.html").is_file()) == (0, True), output


@pytest.mark.parametrize("key", ["output_dir", "mlflow.experiment"])
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("'a b'", "a b"),
        ('"a b"', "a b"),
        ("${oc.env:STUDY}/a", "pilot/a"),
        ("Zoë's study (2), 007", "Zoë's study (2), 007"),
        ("007", "007"),
    ],
)
def test_a_setting_among_folders_is_quoted_and_interpolated_as_in_hydra(monkeypatch, key, typed, value):
    monkeypatch.setenv("STUDY", "pilot")
    assert folders_and_settings(["run", f"{key}={typed}"], [key]) == ([Path("run")], {key: value})


def test_a_setting_among_folders_can_be_deleted():
    assert folders_and_settings(["output_dir=a", "~output_dir"], ["output_dir"]) == ([], {})


def test_a_mistyped_setting_is_named_unless_it_is_a_folder():
    with pytest.raises(InputError, match="Did you mean 'output_dir'"):
        folders_and_settings(["outptu_dir=a"], ["output_dir"])
    Path("outptu_dir=a").mkdir()
    assert folders_and_settings(["outptu_dir=a"], ["output_dir"]) == ([Path("outptu_dir=a")], {})


@pytest.mark.parametrize(
    "arguments",
    [
        ["compare", "~no_such_user"],
        ["report", "~no_such_user"],
        ["inspect", "dataset=recordings", "dataset.root=~no_such_user"],
        ["run", "--config-dir", "~no_such_user"],
    ],
)
def test_a_tilde_before_an_unknown_user_is_part_of_the_name(cli, arguments):
    status, output = cli(*arguments)
    assert (status, "~no_such_user" in output) == (2, True), output
