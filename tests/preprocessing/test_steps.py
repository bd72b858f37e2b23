import mne
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from sklearn.covariance import oas
from sklearn.decomposition import PCA
from statsmodels.regression.linear_model import yule_walker

from mibench.augmentation.mirror import Mirror
from mibench.augmentation.recombine import Recombine
from mibench.augmentation.subsample import Subsample
from mibench.core.errors import InputError
from mibench.data.recording import Event, Recording
from mibench.preprocessing import covariance, features, filters, spatial, steps, transfer
from mibench.preprocessing.alignment import SessionAlignment, Whiten
from mibench.preprocessing.epoching import TrialFormat, cut
from mibench.preprocessing.filter_chain import FilterChain
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from tests.support import SMALL, load, noise_trials

TIME = np.arange(1600) / 160


def test_butterworth_equals_mnes():
    signals, settings = np.random.default_rng(0).standard_normal((2, 3200)), {"order": 4, "ftype": "butter"}
    expected = mne.filter.filter_data(signals, 160, 8, 32, method="iir", iir_params=settings, verbose="error")
    np.testing.assert_allclose(filters.butterworth(signals, 160, 8, 32)[:, 300:-300], expected[:, 300:-300], atol=1e-6)


def test_a_causal_filter_does_not_respond_before_a_step():
    step = (TIME > 5) + 1000.0
    causal = FilterChain(PreprocessingConfig(l_freq=1, h_freq=30, causal=True), 160, 160)
    assert np.abs(causal(step)[:800]).max() < 1e-6
    assert np.abs(filters.butterworth(step, 160, 1, 30)[:800]).max() > 0.1


@pytest.mark.parametrize("rate", [125, 250, 255.9, 1000])
def test_resampling_keeps_a_sine_on_a_large_offset(rate):
    resampled = filters.resample(5e4 + np.sin(2 * np.pi * 11 * np.arange(int(10 * rate)) / rate), rate, 160)
    np.testing.assert_allclose(resampled[50:1500] - 5e4, np.sin(2 * np.pi * 11 * TIME[50:1500]), atol=0.01)


def test_trials_that_do_not_fit_or_have_gaps_are_dropped_with_reasons():
    signals = np.tile(TIME, (2, 1))
    signals[1, 700] = np.nan
    events = tuple(Event(onset, "cue", "a") for onset in (0.2, 2.0, 4.0, 9.8))
    recording = Recording(signals=signals, sfreq=160, ch_names=("C3", "C4"), events=events)
    part = cut(recording, PreprocessingConfig(), TrialFormat(160, ("C4",), -0.5, 160))
    assert (part.numbers, part.signals[0, 0, 0]) == ([2], 1.5)
    assert part.dropped == [
        (1, "starts before its recording"),
        (3, "has missing samples"),
        (4, "ends after its recording"),
    ]


def test_oas_equals_scikit_learns():
    signals = np.random.default_rng(0).standard_normal((4, 4)) @ np.random.default_rng(0).standard_normal((3, 4, 50))
    np.testing.assert_allclose(covariance.oas_covariance(signals), [oas(trial.T)[0] for trial in signals])


def test_riemannian_mean_of_two_is_their_geometric_mean():
    a, b = covariance.sample_covariance(np.random.default_rng(0).standard_normal((2, 4, 8)))
    expected = a @ scipy.linalg.sqrtm(np.linalg.solve(a, b))
    np.testing.assert_allclose(covariance.riemann_mean(np.stack([a, b]), tolerance=1e-9), expected, atol=1e-5)


def test_csp_solves_the_generalised_eigenproblem():
    trials = noise_trials(shape=(5, 40))
    matrices = covariance.band_covariances(trials)
    first, second = (matrices[trials.y == label].mean(axis=0) for label in (0, 1))
    values, vectors = scipy.linalg.eigh(second, first + second)
    expected = vectors.T[np.argsort(-np.abs(values - 0.5))[:2]]
    np.testing.assert_allclose(
        np.abs(spatial.csp_filters(np.array_split(matrices, 5), trials.y, 2)), np.abs(expected), atol=1e-8
    )


def test_a_tangent_vectors_length_is_the_riemannian_distance():
    trials, step = noise_trials(shape=(4, 40)), spatial.Tangent()
    step.fit(trials, 0)
    reference = np.linalg.inv(step.whitener_ @ step.whitener_)
    distance = np.linalg.norm(np.log(scipy.linalg.eigvalsh(covariance.band_covariances(trials)[0], reference)))
    assert np.linalg.norm(step.transform(trials).X[0]) == pytest.approx(distance, rel=1e-5)


@pytest.mark.parametrize("mean", ["euclidean", "riemann"])
def test_alignment_undoes_each_subjects_mixing(mean):
    trials = noise_trials(sessions=1, shape=(3, 4000))
    mixing = np.eye(3) + 0.3 * np.random.default_rng(1).standard_normal((4, 3, 3))
    aligned = SessionAlignment(step=Whiten(), mean=mean).transform(
        trials.with_signals(np.repeat(mixing, 12, axis=0) @ trials.X)
    )
    for rows in aligned.groups("subject"):
        np.testing.assert_allclose(covariance.sample_covariance(aligned.read(rows)).mean(axis=0), np.eye(3), atol=0.05)


def test_a_trained_session_keeps_its_reference_and_a_saved_state_has_none():
    trials = noise_trials(subjects=2, sessions=1, shape=(3, 4000))
    step, louder = SessionAlignment(step=Whiten(), mean="euclidean"), trials.with_signals(3 * trials.X)
    step.fit(trials.take(np.arange(12)), 0)
    np.testing.assert_allclose(step.transform(louder).X.reshape(2, -1).std(axis=1), [3, 1], rtol=0.02)
    restored = SessionAlignment(step=Whiten(), mean="euclidean")
    restored.restore(step.state())
    np.testing.assert_allclose(restored.transform(louder).X.reshape(2, -1).std(axis=1), [1, 1], rtol=0.02)


@pytest.mark.filterwarnings("ignore:yule_walker")
def test_autoregression_equals_statsmodels():
    signals = scipy.signal.lfilter([1], [1, -0.6, 0.3], np.random.default_rng(0).standard_normal((2, 3, 200)))
    expected = [yule_walker(signal, 4, method="mle")[0] for signal in signals.reshape(6, -1)]
    np.testing.assert_allclose(
        features.Autoregression(order=4).measure(signals, 160).reshape(6, 4), expected, atol=1e-4
    )


def test_pca_equals_scikit_learns():
    trials, step = noise_trials(shape=(5, 30)), steps.Pca(components=2)
    step.fit(trials, 0)
    expected = PCA(2).fit_transform(np.concatenate(trials.X, axis=1).T).T
    np.testing.assert_allclose(np.abs(np.concatenate(step.transform(trials).X, axis=1)), np.abs(expected), atol=1e-3)


def test_ica_recovers_planted_sources():
    sources, step = np.random.default_rng(2).laplace(size=(96, 3, 60)), steps.Ica()
    trials = noise_trials(shape=(3, 60)).with_signals((np.eye(3) + 0.6) @ sources)
    step.fit(trials, 0)
    match = np.corrcoef(np.concatenate(step.transform(trials).X, axis=1), np.concatenate(sources, axis=1))[:3, 3:]
    assert np.abs(match).max(axis=0).min() > 0.98


def test_band_power_of_a_sine_is_half_its_squared_amplitude():
    powers = features.BandPowers(bands=[[4, 8], [8, 14]], log=False).measure(
        3 * np.sin(2 * np.pi * 10 * TIME[:160]), 160
    )
    np.testing.assert_allclose(powers, [0, 4.5], atol=1e-4)


@pytest.mark.parametrize("method", ["welch", "morlet"])
def test_spectrum_has_the_papers_three_bins_and_finds_a_sine(method):
    spectrum = features.Spectrum(method=method).measure(np.sin(2 * np.pi * 10 * TIME[:656]), 160)
    assert (len(spectrum), spectrum.argmax()) == (3, 1)


def test_autoregression_recovers_planted_coefficients():
    process = scipy.signal.lfilter([1], [1, -0.6, 0.3], np.random.default_rng(3).standard_normal(50_000))
    np.testing.assert_allclose(features.Autoregression(order=2).measure(process, 160), [0.6, -0.3], atol=0.02)


def test_band_selection_finds_the_planted_band_and_gives_tangs_60_segments():
    trials, step = noise_trials(shape=(3, 480)), features.BestBandPower()
    signals = trials.X
    signals[trials.y == 1, 0] += np.sin(2 * np.pi * 21 * TIME[:480])
    step.fit(trials.with_signals(signals), 0)
    assert step.band_[0] < 21 < step.band_[1]
    assert step.transform(trials).X.shape == (96, 3, 60)


def test_balancing_keeps_as_many_of_each_class_as_the_rarest_has():
    trials = noise_trials().with_labels(np.arange(96) < 20)
    assert np.bincount(steps.balance_classes(trials, 0).y).tolist() == [20, 20]


def test_subsample_gives_the_reports_four_views():
    trials = noise_trials(shape=(1, 8)).take(np.arange(1)).with_signals(np.array([[[1, 3, 8, 2, 9, 9, 9, 9]]]))
    assert Subsample().views(trials).X[:, 0].tolist() == [[3, 8], [2, 5], [1, 8], [3, 2]]


def test_recombined_segments_come_from_the_same_subject_class_and_time():
    trials = noise_trials()
    made = Recombine(segments=4).augment(trials, 0).trials.take(np.arange(96, 192))
    for signal, subject, label in zip(made.X, made.subject, made.y, strict=True):
        donors = trials.X[(trials.subject == subject) & (trials.y == label)]
        assert (donors == signal).reshape(-1, 3, 4, 4).all(axis=(1, 3)).any(axis=0).all()
    assert (made.X != trials.X).mean() > 0.8


def test_mirroring_exchanges_hemispheres_and_labels():
    _, trials = load(*SMALL)
    made = Mirror().augment(trials, 0).trials.take(np.arange(100, 200))
    np.testing.assert_array_equal(made.X[:, made.ch_names.index("C3")], trials.X[:, trials.ch_names.index("C4")])
    np.testing.assert_array_equal(made.y, 1 - trials.y)


def test_onsets_may_be_whole_numbers():
    events = (Event(2, "cue", "a"), Event(4, "cue", "a"))
    recording = Recording(signals=TIME[None], sfreq=160, ch_names=("C3",), events=events)
    part = cut(recording, PreprocessingConfig(), TrialFormat(160, ("C3",), 0, 160))
    assert part.signals[:, 0, 0].tolist() == [2, 4]


def test_a_range_narrower_than_one_band_is_refused_by_its_keys():
    with pytest.raises(InputError, match=r"No band of 4 Hz fits between 8 and 10 Hz.*model\.features\.width"):
        features.BestBandPower(fmax=10).fit(noise_trials(), 0)


@pytest.mark.parametrize(
    ("step", "key"),
    [
        (features.BestBandPower(fmax=90), "fmax"),
        (transfer.FilterBankTangent(bands=[[8, 90]], personal_bands=[[8, 12]]), "bands"),
        (transfer.FilterBankTangent(bands=[[8, 12]], personal_bands=[[8, 90]]), "personal_bands"),
    ],
)
def test_a_band_above_the_nyquist_frequency_is_refused_by_the_key_that_set_it(step, key):
    with pytest.raises(InputError, match=rf"model\.features\.{key}\b.*Nyquist frequency"):
        step.fit(noise_trials(), 0)
