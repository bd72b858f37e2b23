import pandas as pd
import pytest

import mibench
from tests.support import QUIET, SMALL


def test_the_files_give_the_simulations_predictions_and_are_labelled_as_simulated(cli):
    assert cli("simulate", "my eeg", *SMALL)[0] == 0
    own = ["dataset=recordings", "dataset.root=my eeg", "dataset.classes=[left_hand,right_hand]"]
    from_files, direct = (mibench.run("model=csp_lda", *QUIET, *data) for data in (own, SMALL))
    pd.testing.assert_frame_equal(from_files.predictions, direct.predictions, atol=1e-4)
    assert from_files.result["data"]["simulated"]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["taken"], "Name a new one"),
        (["taken/notes.txt"], "Name a new one"),
        (["dataset.gaze=1"], "folder comes first"),
        (["new", "model=eegnet"], "Leave out model=eegnet"),
        (["new", "dataset.n_chans=5"], "Choose from"),
        (["new", "dataset.channels=[Q9]"], "Q9"),
    ],
)
def test_wrong_input_changes_no_file(cli, tmp_path, arguments, advice):
    (tmp_path / "taken").mkdir()
    (tmp_path / "taken" / "notes.txt").write_text("mine")
    status, printed = cli("simulate", *arguments)
    assert (status, advice in printed) == (2, True), printed
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["notes.txt", "taken"]
