import numpy as np
import pytest
import torch
from torch.nn import functional as F

from mibench.augmentation.gan import CwganGp, Dcgan
from mibench.augmentation.gan_networks import Critic
from mibench.augmentation.generator_quality import assess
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
    assert result.scores["train_on_generated"] > 0.8
    assert result.scores["spectral_distance"] < 2.5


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


def test_whitening_is_undone_even_with_an_average_reference():
    signals = planted().X.cumsum(2)
    real = planted().with_signals(signals - signals.mean(1, keepdims=True))
    whitening = Whitening(real)
    white = whitening.whiten(real.X)
    assert white.std() == pytest.approx(1, abs=0.05)
    assert abs((white[..., 1:] * white[..., :-1]).mean()) < 0.05
    np.testing.assert_allclose(whitening.colour(white), real.X, atol=0.01)


def test_scores_tell_a_good_generator_from_a_bad_one():
    real, fresh, rng = planted(), planted(seed=1), np.random.default_rng(0)
    good, _ = assess(real, fresh, rng)
    loud, _ = assess(real, fresh.with_signals(10 * fresh.X), rng)
    swapped, _ = assess(real, fresh.with_labels(1 - fresh.y), rng)
    assert good["spectral_distance"] == pytest.approx(good["spectral_distance_real"], abs=0.3)
    assert loud["spectral_distance"] == pytest.approx(20, abs=0.5)
    assert good["train_on_generated"] > 0.95
    assert swapped["train_on_generated"] < 0.05


def test_the_figure_shows_each_class_real_beside_generated():
    _, arrays = assess(planted(), planted(seed=1), np.random.default_rng(0))
    axes = draw_generator(arrays).axes
    assert axes[0].get_title() == "Mean spectrum at C3"
    assert [len(panel.lines) for panel in axes] == [2, 1, 1] * 2
    assert np.array_equal(axes[4].lines[0].get_ydata(), arrays["real_examples"][1])
    assert np.array_equal(axes[5].lines[0].get_ydata(), arrays["generated_examples"][1])
