import json
import shlex

import numpy as np
import pytest
from scipy.signal import spectrogram

from mibench.cli.main import main
from mibench.inspection.erd import RhythmAverager, short_time_power
from tests.data import writers as w


def test_short_time_power_agrees_with_scipy():
    signal, freqs = np.random.default_rng(0).normal(5, 1, 512), np.arange(4.0, 41)
    window = np.hanning(64)
    _, _, density = spectrogram(signal, 128, window, noverlap=48, nfft=128)
    np.testing.assert_allclose(short_time_power(signal, 128, freqs), density[4:41] * 128 * (window**2).sum() / 2)


def test_halving_a_rhythm_is_an_erd_of_75_percent():
    times = np.arange(-2, 4, 1 / 128)
    rhythm = np.sin(2 * np.pi * 10 * times)
    halved = rhythm * np.where(times > 0, 0.5, 1)
    averager = RhythmAverager(classes="lr", ch_names=["C3", "C4"], sfreq=128, tmin=-2, reference=(-2, -1), task=(0, 4))
    for subject, size in (("1", 1), ("2", 30)):
        averager.add(subject, size * np.array([[rhythm, halved], [halved, rhythm]]), ["l", "r"])
    rhythms = averager.result()
    percent = rhythms.band_percent(9, 11)
    np.testing.assert_allclose(percent[..., rhythms.times > 0.3].mean(axis=-1), [[0, -75], [-75, 0]], atol=0.5)
    np.testing.assert_allclose(percent[..., rhythms.times < -0.3], 0, atol=0.5)


def test_a_file_with_no_events_is_described(tmp_path, capsys):
    signals = w.make_sample().signals
    signals[0] = 0
    w.write_text(tmp_path / "a.csv", w.table_text(w.make_sample().but(signals=signals), markers=False))
    assert main(["inspect", "dataset=recordings", "dataset.root=a.csv"]) == 0
    shown = capsys.readouterr().out
    assert all(text in shown for text in ("250 Hz", "Fp1 (flat in a.csv)", "No events", "NAME_events.tsv"))
    assert not (tmp_path / "runs").exists()


@pytest.mark.slow
def test_the_suggested_command_runs_whatever_the_names(tmp_path, capsys):
    sample, odd = w.make_sample(n_trials=20), {"left_hand": "$\\left$, it's [b]", "right_hand": "right; é"}
    w.write_edf(tmp_path / "my data (1)" / "a.edf", sample.but(cues=[(at, odd[name]) for at, name in sample.cues]))
    assert main(["inspect", "dataset=recordings", "dataset.root=my data (1)", "output_dir=unused"]) == 0
    _, command, *overrides = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert main([command, *overrides, "output_dir=run", "jobs=1"]) == 0
    assert json.loads((tmp_path / "run" / "result.json").read_text())["n_trials"] == 20
    assert main(["inspect", *overrides, "output_dir=run"]) == 2
    assert main(["inspect", *overrides, "output_dir=figures"]) == 0
    assert len(list((tmp_path / "figures").glob("*.png"))) == 4


@pytest.mark.parametrize("name", ["minimal.xdf", "empty_streams.xdf"])
def test_tiny_real_files_are_described(real_data, capsys, name):
    assert main(["inspect", "dataset=recordings", f"dataset.root={real_data / 'formats' / 'xdf' / name}"]) == 0
    assert "1 recording" in capsys.readouterr().out
