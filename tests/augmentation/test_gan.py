import numpy as np
import pytest
import torch
from scipy import signal
from torch.nn import functional as F

from mibench.augmentation.gan import CwganGp, Dcgan
from mibench.augmentation.gan_networks import Critic
from mibench.augmentation.generator_quality import classifier_accuracies, compare_spectra
from mibench.augmentation.whitening import Whitening
from mibench.data.trials import Trials
from mibench.reporting.generator_figure import draw_generator


def drifting_trials(count=200, n_times=50, seed=0):
    """Noise of 10 µV around 40 µV. On C3, one class drifts up and the other down."""
    y = np.arange(count) % 2
    X = 40 + 10 * np.random.default_rng(seed).standard_normal((count, 3, n_times))
    X[:, 1] += 10 * (2 * y - 1)[:, None] * np.linspace(0, 1, n_times)
    return Trials(X, y, sfreq=50, ch_names=["Cz", "C3", "C4"], classes=["left", "right"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "gan", [CwganGp(steps=100, critic_steps=3, width=32), Dcgan(steps=300, width=32, lr=2e-3)], ids=["cwgan", "dcgan"]
)
def test_generated_trials_carry_the_planted_difference(gan):
    real = drifting_trials()
    result = gan.augment(real, seed=0)
    generated = result.trials.take(result.trials.subject == "generated")
    assert np.bincount(generated.y).tolist() == [256, 256]
    assert np.array_equal(result.trials.X[: len(real)], real.X)

    difference = (generated.X[generated.y == 1] - generated.X[generated.y == 0]).mean((0, 2))
    assert difference[1] > 4  # The difference is 10 µV in the real trials.
    assert difference[1] > 1.5 * np.abs(difference[[0, 2]]).max()
    assert generated.X.mean() == pytest.approx(40, abs=3)
    assert generated.X.std() == pytest.approx(real.X.std(), rel=0.25)
    assert gan.validate(real, result.trials, drifting_trials(seed=1))["train_on_generated"] > 0.9
    assert result.scores["spectral_distance"] < 1.5


def five_subjects(seed=0, n_times=128):
    """Five subjects up to 20 dB apart, with trials of varied amplitude. One class has less 10 Hz power at C3."""
    rng, subject, y = np.random.default_rng(seed), np.arange(300) % 5, np.arange(300) % 2
    X = rng.standard_normal((300, 3, n_times + 100))
    rhythm = signal.sosfiltfilt(signal.butter(2, [8, 12], "band", fs=64, output="sos"), rng.standard_normal(X.shape))
    rhythm[y == 1, 1] *= 0.4
    X = signal.sosfiltfilt(signal.butter(1, [4, 24], "band", fs=64, output="sos"), X + 8 * rhythm)[..., 50:-50]
    X *= (10 ** (subject / 4) * rng.lognormal(0, 0.3, 300))[:, None, None]
    return Trials(X, y, sfreq=64, ch_names=["Cz", "C3", "C4"], classes=["left", "right"], subject=subject.astype(str))


@pytest.mark.slow
@pytest.mark.parametrize("gan", [CwganGp(critic_steps=3, width=16), Dcgan(width=16)], ids=["cwgan", "dcgan"])
def test_a_weaker_rhythm_is_learned_among_people_who_differ_far_more(gan):
    result = gan.augment(five_subjects(), seed=0)
    scores = gan.validate(five_subjects(), result.trials, five_subjects(seed=1))
    assert scores["train_on_generated"] - 0.5 > 0.7 * (scores["train_on_real"] - 0.5) > 0.2
    assert result.scores["spectral_distance"] < 1.5


def test_levels_taken_from_real_trials_hold_no_class_information():
    gan, accuracies = Dcgan(steps=1, lr=1e-9, width=4), []
    for seed in range(8):
        generated = gan.augment(five_subjects(), seed).trials
        accuracies.append(gan.validate(five_subjects(), generated, five_subjects(seed=1))["train_on_generated"])
        left, right = (np.log(generated.X[300:][generated.y[300:] == label, 1].var(1)).mean() for label in (0, 1))
        assert left == pytest.approx(right, abs=0.15)  # They are 1.3 apart in the real trials.
    assert np.mean(accuracies) == pytest.approx(0.5, abs=0.12)


@pytest.mark.parametrize("n_times", [1, 5, 37])
def test_any_length_works_and_the_result_depends_only_on_the_seed(n_times):
    gan, real = CwganGp(steps=1, critic_steps=1, trials_per_class=3, width=4), drifting_trials(6, n_times)
    state = torch.get_rng_state()
    first, again, other = (gan.augment(real, seed) for seed in (0, 0, 1))
    assert first.trials.X.shape == (12, 3, n_times)
    assert np.isfinite(list(first.scores.values())).all()
    assert np.array_equal(first.trials.X, again.trials.X)
    assert not np.array_equal(first.trials.X, other.trials.X)
    assert torch.equal(torch.get_rng_state(), state)


def test_a_class_absent_from_training_is_not_generated():
    real = Trials(drifting_trials(8).X, [0, 2] * 4, sfreq=50, ch_names="abc", classes=["left", "feet", "right"])
    result = Dcgan(steps=1, trials_per_class=2, width=4).augment(real, seed=0)
    assert np.bincount(result.trials.y).tolist() == [6, 0, 6]
    assert result.arrays["classes"].tolist() == ["left", "right"]


@pytest.mark.parametrize("n_times", [8, 9])
def test_the_critic_s_layer_is_a_strided_convolution(n_times):
    layer, x = Critic(3, n_times, 2, 5, batch_norm=False).layers[0], torch.randn(2, n_times, 3)
    expected = F.conv1d(F.pad(x.mT, (1, 2)), layer.weight.view(5, 4, 3).mT, layer.bias, stride=2)
    torch.testing.assert_close(layer(x), expected.mT)


@pytest.mark.parametrize("fault", ["average reference", "flat channel"])
def test_whitening_makes_white_signals_and_colouring_keeps_a_rank_deficiency(fault):
    signals = drifting_trials().X.cumsum(2)
    signals -= signals.mean(1, keepdims=True)
    if fault == "flat channel":
        signals[:, 0] = 7
    whitening = Whitening(drifting_trials().with_signals(signals))
    white = whitening.whitened_trials()[:, 1:]
    assert white.std() == pytest.approx(1, abs=0.2)
    assert abs((white[..., 1:] * white[..., :-1]).mean()) < 0.05
    generated = whitening.colour(np.random.default_rng(0).standard_normal(signals.shape), np.arange(len(signals)))
    assert (generated[:, 0] if fault == "flat channel" else generated.mean(1)).std() < 0.1 * generated[:, 1].std()


def test_scores_tell_a_good_generator_from_a_bad_one():
    real, fresh, rng = drifting_trials(), drifting_trials(seed=1), np.random.default_rng(0)
    good, _ = compare_spectra(real, fresh, rng)
    amplified, _ = compare_spectra(real, fresh.with_signals(10 * fresh.X), rng)
    assert good["spectral_distance"] == pytest.approx(good["spectral_distance_real"], abs=0.3)
    assert amplified["spectral_distance"] == pytest.approx(20, abs=0.5)
    assert min(classifier_accuracies(real, fresh, drifting_trials(seed=2)).values()) > 0.95
    swapped = classifier_accuracies(real, fresh.with_labels(1 - fresh.y), drifting_trials(seed=2))
    assert swapped["train_on_generated"] < 0.05 < 0.95 < swapped["train_on_real"]


def test_a_generator_that_copies_its_trials_scores_chance_on_noise():
    noise, unseen = (
        drifting_trials(count).with_signals(np.random.default_rng(count).normal(size=(count, 3, 50)))
        for count in (20, 600)
    )
    assert classifier_accuracies(noise, noise, unseen)["train_on_generated"] == pytest.approx(0.5, abs=0.07)


def test_the_figure_shows_each_class_real_beside_generated():
    _, arrays = compare_spectra(drifting_trials(), drifting_trials(seed=1), np.random.default_rng(0))
    axes = draw_generator(arrays).axes
    assert axes[0].get_title() == "Mean spectrum at C3"
    assert [len(panel.lines) for panel in axes] == [2, 1, 1] * 2
    assert np.array_equal(axes[4].lines[0].get_ydata(), arrays["real_examples"][1])
    assert np.array_equal(axes[5].lines[0].get_ydata(), arrays["generated_examples"][1])
