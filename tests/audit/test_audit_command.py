import json
from pathlib import Path

import pandas as pd
import pytest

from mibench.cli.main import main
from mibench.models.pipeline import Pipeline

SMALL = ["model=csp_lda", "dataset.subjects=1-5", "dataset.sessions=1", "dataset.trials=20", "dataset.n_chans=8"]
SMALL += ["jobs=1", "mlflow.enabled=false"]


@pytest.fixture
def fits(monkeypatch):
    """How many samples each fit of the user's model is given."""
    sizes, fit = [], Pipeline.fit
    monkeypatch.setattr(
        Pipeline, "fit", lambda self, train, *rest: sizes.append(train.X.size) or fit(self, train, *rest)
    )
    return sizes


def test_an_audit_records_its_scores_and_shares_its_folds_with_the_run(capsys, fits):
    assert main(["audit", *SMALL, "dataset.gaze=1", "output_dir=audit"]) == 0
    audit, printed = json.loads(Path("audit/audit.json").read_text()), capsys.readouterr().out
    assert (audit["format_version"], audit["status"]) == (1, "complete")
    assert "FLAGGED" in printed
    assert all(sentence in printed for sentence in audit["verdict"])
    for name, control in audit["controls"].items():
        assert control["accuracy_low"] <= control["accuracy"] <= control["accuracy_high"]
        assert control["model"] in printed
        table = pd.read_csv(f"audit/predictions/{'run' if name == 'split_gap' else name}.csv")
        assert control["accuracy"] == pytest.approx((table.label == table.predicted).mean())
    true, shuffled = (pd.read_csv(f"audit/predictions/{name}.csv") for name in ("run", "shuffled_labels"))
    assert (true.label != shuffled.label).any()
    assert pd.crosstab(true.subject, true.label).equals(pd.crosstab(shuffled.subject, shuffled.label))

    fits.clear()
    assert main(["run", *SMALL, "dataset.gaze=1", "output_dir=run"]) == 0
    assert main(["audit", "--config-path", "run", "output_dir=audit"]) == 0
    assert not fits
    assert Path("run/predictions.csv").read_text() == Path("audit/predictions/run.csv").read_text()
    assert main(["audit", *SMALL, "output_dir=run"]) == 2
    assert main(["audit", *SMALL, "output_dir=audit"]) == 2


@pytest.mark.slow
@pytest.mark.parametrize(("protocol", "most"), [("subject_independent", 5), ("within_subject", 5), ("holdout", 6)])
def test_an_audit_trains_on_a_few_times_the_signal_of_its_run(fits, protocol, most):
    """Each control needs at least one fit, which is all that a single split has."""
    assert main(["audit", *SMALL, f"protocol={protocol}", "output_dir=audit"]) == 0
    n_folds = json.loads(Path("audit/audit.json").read_text())["n_folds"]
    assert sum(fits) <= most * sum(fits[:n_folds])


@pytest.mark.parametrize(("word", "advice"), [("runs/first", "--config-path"), ("seed=1,2", "one at a time")])
def test_bad_arguments_name_the_fix(capsys, word, advice):
    assert main(["audit", word]) == 2
    assert advice in capsys.readouterr().err


def test_gaze_gives_the_class_away_in_real_recordings(real_data):
    data = ["dataset=recordings", f"dataset.root={real_data / 'eegmmi16'}", "dataset.classes=[left_hand,right_hand]"]
    assert main(["audit", *data, "dataset.channels=[F7,F8]", "model=slow_lda", "jobs=1", "output_dir=audit"]) == 0
    controls = json.loads(Path("audit/audit.json").read_text())["controls"]
    assert controls["gaze_only"]["flagged"]
    assert controls["gaze_only"]["accuracy"] > 0.75
    assert not controls["shuffled_labels"]["flagged"]
