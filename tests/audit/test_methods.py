import numpy as np
import pytest
from scipy import fft, stats
from sklearn.covariance import ledoit_wolf
from sklearn.linear_model import Ridge

from mibench.audit import permutation, relevance, verdict
from mibench.data.trials import Trials
from mibench.evaluation.probe import probe_scores
from mibench.evaluation.protocols import KFold, SubjectIndependent


def noise_trials(rng, count=60, n_times=1):
    signals = rng.normal(size=(count, 3, n_times))
    ids = {"subject": np.arange(count) * 3 // count, "classes": ["a", "b"]}
    return Trials(signals, np.arange(count) % 2, sfreq=100, ch_names=["Fp1", "C3", "EOG"], **ids)


@pytest.mark.parametrize("width", [5, 80])
def test_the_probe_is_scikit_learns_ridge_with_ledoit_wolf_shrinkage(width):
    rng = np.random.default_rng(0)
    features = rng.uniform(size=(50, width)) + rng.uniform(size=(50, 1))
    targets = np.eye(2, dtype=np.float32)[rng.integers(0, 2, 40)]
    scaled = (features - features[:40].mean(axis=0)) / features[:40].std(axis=0)
    share = ledoit_wolf(scaled[:40])[1]
    expected = Ridge(40 * share / (1 - share)).fit(scaled[:40], targets).predict(scaled[40:])
    expected = targets.mean(axis=0) + (expected - targets.mean(axis=0)) / (1 - share)
    assert probe_scores(features[:40], targets, features[40:]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("protocol", [KFold(folds=4), SubjectIndependent(folds=3)])
def test_the_permutation_test_keeps_its_level_on_noise(protocol):
    rng = np.random.default_rng(0)
    trials = noise_trials(rng)
    folds = protocol.split(trials, 0)
    groups = trials.groups("subject")
    p = np.array(
        [permutation.permutation_test(rng.normal(size=(60, 4)), trials, folds, groups, n)[1] for n in range(100)]
    )
    assert 0.03 <= (p <= 0.1).mean() <= 0.15


def test_occlusion_finds_the_one_part_that_a_model_reads():
    rng = np.random.default_rng(0)
    trials, time = noise_trials(rng, 120, 200), np.arange(200) / 100
    burst = np.sin(2 * np.pi * 20 * time) * np.exp(-(((time - 1.25) / 0.08) ** 2))
    signals = trials.X
    signals[:, 1] += 5 * np.outer(2 * trials.y - 1, burst)
    trials, rows = trials.with_signals(signals), np.arange(120)
    scores = relevance.occlude(lambda test: np.outer(test.X[:, 1] @ burst, [-1, 1]), trials, rows, seed=0)
    summary = relevance.summarise_losses(trials, rows, relevance.losses_of(scores, trials.y))
    lost = {name: part["lost"] for kind in ("regions", "bands", "times") for name, part in summary[kind].items()}
    assert {name for name, loss in lost.items() if loss} == {"left central", "13-30 Hz", "1 to 1.5 s"}
    assert lost["left central"] == pytest.approx(0.5, abs=0.15)


@pytest.mark.parametrize("n_times", [5, 33, 200, 1001])
def test_a_swapped_band_is_that_of_scipys_cosine_transform(n_times):
    rng = np.random.default_rng(n_times)
    trials, other = noise_trials(rng, 6, n_times), noise_trials(rng, 6, n_times).X
    parts = relevance.parts_of(trials)
    for part, swapped in zip(parts, relevance._swapped(trials.X, other, parts), strict=True):
        if part.kind == "bands":
            coefficients = fft.dct(trials.X)
            coefficients[..., part.index] = fft.dct(other)[..., part.index]
            np.testing.assert_allclose(swapped, fft.idct(coefficients), atol=1e-4)


def test_the_interval_of_a_loss_is_students_over_subjects():
    rng = np.random.default_rng(0)
    trials = noise_trials(rng, 120, 200)
    losses = rng.integers(-1, 2, (120, len(relevance.parts_of(trials))))
    means = [losses[trials.subject == subject, -1].mean() for subject in np.unique(trials.subject)]
    *_, last = relevance.summarise_losses(trials, np.arange(120), losses)["times"].values()
    assert (last["lost_low"], last["lost_high"]) == pytest.approx(stats.ttest_1samp(means, 0).confidence_interval())


def test_a_permutation_relabels_blocks_whole():
    trials = noise_trials(np.random.default_rng(0)).with_labels(np.arange(60) // 5 % 2)
    trials.block = np.arange(60) // 5 + 1
    labels = permutation.permuted_labels(trials, trials.groups("subject"), 50, np.random.default_rng(0))
    assert (labels.reshape(12, 5, 50).std(axis=1) == 0).all()
    assert (labels.reshape(3, 20, 50).sum(axis=1) == 10).all()
    assert len({tuple(column) for column in labels.T}) > 30


def test_the_verdict_does_not_hide_a_larger_loss_that_is_uncertain():
    def loss(value, margin):
        return {"lost": value, "lost_low": value - margin, "lost_high": value + margin}

    parts = {"left frontal": loss(0.15, 0.2), "parietal": loss(0.06, 0.02), "occipital": loss(0.0, 0.02)}
    assert verdict._strongest(parts) == "parietal (the loss without left frontal is larger, but uncertain)"
