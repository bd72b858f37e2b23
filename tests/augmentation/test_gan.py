import numpy as np
import pytest
import torch
from scipy import signal
from torch.nn import functional as F

from mibench.augmentation.gan import CwganGp, Dcgan
from mibench.augmentation.gan_networks import Critic
from mibench.augmentation.generator_quality import assess, class_scores
from mibench.augmentation.whitening import Whitening
from mibench.data.trials import Trials
from mibench.reporting.generator_figure import draw_generator


def planted(count=200, n_times=50, seed=0):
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
    real = planted()
    result = gan.augment(real, seed=0)
    made = result.trials.take(result.trials.subject == "generated")
    assert np.bincount(made.y).tolist() == [256, 256]
    assert np.array_equal(result.trials.X[: len(real)], real.X)

    difference = (made.X[made.y == 1] - made.X[made.y == 0]).mean((0, 2))
    assert difference[1] > 4  # 10 µV in the real trials
    assert difference[1] > 1.5 * np.abs(difference[[0, 2]]).max()
    assert made.X.mean() == pytest.approx(40, abs=3)
    assert made.X.std() == pytest.approx(real.X.std(), rel=0.25)
    assert gan.validate(real, result.trials, planted(seed=1))["train_on_generated"] > 0.9
    assert result.scores["spectral_distance"] < 1.5


def people(seed=0, n_times=128):
    """Five people up to 20 dB apart, with trials of varied loudness. One class has less 10 Hz power at C3."""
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
    result = gan.augment(people(), seed=0)
    scores = gan.validate(people(), result.trials, people(seed=1))
    assert scores["train_on_generated"] - 0.5 > 0.7 * (scores["train_on_real"] - 0.5) > 0.2
    assert result.scores["spectral_distance"] < 1.5


def test_the_borrowed_levels_carry_no_class():
    gan, accuracies = Dcgan(steps=1, lr=1e-9, width=4), []
    for seed in range(8):
        made = gan.augment(people(), seed).trials
        accuracies.append(gan.validate(people(), made, people(seed=1))["train_on_generated"])
        left, right = (np.log(made.X[300:][made.y[300:] == label, 1].var(1)).mean() for label in (0, 1))
        assert left == pytest.approx(right, abs=0.15)  # 1.3 apart in the real trials
    assert np.mean(accuracies) == pytest.approx(0.5, abs=0.12)


@pytest.mark.parametrize("n_times", [1, 5, 37])
def test_any_length_works_and_the_seed_alone_decides(n_times):
    gan, real = CwganGp(steps=1, critic_steps=1, trials_per_class=3, width=4), planted(6, n_times)
    state = torch.get_rng_state()
    first, again, other = (gan.augment(real, seed) for seed in (0, 0, 1))
    assert first.trials.X.shape == (12, 3, n_times)
    assert np.isfinite(list(first.scores.values())).all()
    assert np.array_equal(first.trials.X, again.trials.X)
    assert not np.array_equal(first.trials.X, other.trials.X)
    assert torch.equal(torch.get_rng_state(), state)


def test_a_class_absent_from_training_is_not_invented():
    real = Trials(planted(8).X, [0, 2] * 4, sfreq=50, ch_names="abc", classes=["left", "feet", "right"])
    result = Dcgan(steps=1, trials_per_class=2, width=4).augment(real, seed=0)
    assert np.bincount(result.trials.y).tolist() == [6, 0, 6]
    assert result.arrays["classes"].tolist() == ["left", "right"]


@pytest.mark.parametrize("n_times", [8, 9])
def test_the_critic_s_layer_is_a_strided_convolution(n_times):
    layer, x = Critic(3, n_times, 2, 5, batch_norm=False).layers[0], torch.randn(2, n_times, 3)
    expected = F.conv1d(F.pad(x.mT, (1, 2)), layer.weight.view(5, 4, 3).mT, layer.bias, stride=2)
    torch.testing.assert_close(layer(x), expected.mT)


@pytest.mark.parametrize("fault", ["average reference", "flat channel"])
def test_whitening_makes_white_signals_and_colouring_keeps_what_the_channels_lack(fault):
    signals = planted().X.cumsum(2)
    signals -= signals.mean(1, keepdims=True)
    if fault == "flat channel":
        signals[:, 0] = 7
    whitening = Whitening(planted().with_signals(signals))
    white = whitening.white()[:, 1:]
    assert white.std() == pytest.approx(1, abs=0.2)
    assert abs((white[..., 1:] * white[..., :-1]).mean()) < 0.05
    made = whitening.colour(np.random.default_rng(0).standard_normal(signals.shape), np.arange(len(signals)))
    assert (made[:, 0] if fault == "flat channel" else made.mean(1)).std() < 0.1 * made[:, 1].std()


def test_scores_tell_a_good_generator_from_a_bad_one():
    real, fresh, rng = planted(), planted(seed=1), np.random.default_rng(0)
    good, _ = assess(real, fresh, rng)
    loud, _ = assess(real, fresh.with_signals(10 * fresh.X), rng)
    assert good["spectral_distance"] == pytest.approx(good["spectral_distance_real"], abs=0.3)
    assert loud["spectral_distance"] == pytest.approx(20, abs=0.5)
    assert min(class_scores(real, fresh, planted(seed=2)).values()) > 0.95
    swapped = class_scores(real, fresh.with_labels(1 - fresh.y), planted(seed=2))
    assert swapped["train_on_generated"] < 0.05 < 0.95 < swapped["train_on_real"]


def test_a_generator_that_copies_its_trials_scores_chance_on_noise():
    noise, unseen = (
        planted(count).with_signals(np.random.default_rng(count).normal(size=(count, 3, 50))) for count in (20, 600)
    )
    assert class_scores(noise, noise, unseen)["train_on_generated"] == pytest.approx(0.5, abs=0.07)


def test_the_figure_shows_each_class_real_beside_generated():
    _, arrays = assess(planted(), planted(seed=1), np.random.default_rng(0))
    axes = draw_generator(arrays).axes
    assert axes[0].get_title() == "Mean spectrum at C3"
    assert [len(panel.lines) for panel in axes] == [2, 1, 1] * 2
    assert np.array_equal(axes[4].lines[0].get_ydata(), arrays["real_examples"][1])
    assert np.array_equal(axes[5].lines[0].get_ydata(), arrays["generated_examples"][1])
