"""The running reference and the features of `experiment=bci`."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, signal
from sklearn.covariance import oas

import mibench
from mibench.data.recording import Event, Recording
from mibench.data.trials import NO_REST, Trials
from mibench.preprocessing.alignment import LogEuclideanWhiten
from mibench.preprocessing.epoching import TrialFormat, cut
from mibench.preprocessing.filter_chain import FilterChain
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.rhythms import FramedRhythms
from mibench.preprocessing.running_alignment import RunningAlignment
from tests.deployment.people import TRAINING, accuracy, new_person, only, write
from tests.evaluation.judge import recordings as lab
from tests.support import QUIET, load, noise_trials


@pytest.mark.parametrize("rate", [125, 160, 250, 512])
def test_the_causal_chain_equals_scipys_delayed_filters_for_any_chunks(rate):
    rng, preprocessing = np.random.default_rng(rate), PreprocessingConfig(l_freq=8, h_freq=30, causal=True, stream=2)
    raw, ratio = rng.standard_normal((2, 6 * rate)), Fraction(160, rate)
    whole, chain = FilterChain(preprocessing, rate, 160)(raw + 4e4), FilterChain(preprocessing, rate, 160)
    pieces = np.split(raw + 4e4, np.unique(rng.integers(1, 6 * rate, 60)), axis=1)
    np.testing.assert_allclose(np.hstack(list(map(chain, pieces))), whole, atol=1e-8)
    if rate != 160:
        most = max(ratio.numerator, ratio.denominator)
        taps = ratio.numerator * signal.firwin(20 * most + 1, 1 / most, window=("kaiser", 5.0))
        raw = signal.upfirdn(taps, raw, ratio.numerator, ratio.denominator)[:, :960]
    expected = signal.sosfilt(signal.butter(4, [8, 30], "bandpass", fs=160, output="sos"), raw)
    np.testing.assert_allclose(whole[:, 320:], expected[:, 320:], atol=5e-3)


def test_rest_is_the_signal_before_a_cue_unless_a_trial_or_a_gap_is_there():
    signals = np.arange(3000.0)[None].repeat(2, axis=0)
    signals[0, 1850] = np.nan
    cues = tuple(Event(onset, "a", "a") for onset in (1, 7, 11.5, 20, 26))
    recording = Recording(signals=signals, sfreq=100, ch_names=("C3", "C4"), events=cues)
    part = cut(recording, PreprocessingConfig(align="running", tmin=0.5), TrialFormat(100, ("C3", "C4"), 0.5, 250))
    assert part.has_rest == [False, True, False, False, True]
    np.testing.assert_array_equal(part.rest[:, 1], [np.arange(500, 700), np.arange(2400, 2600)])


def test_the_reference_is_half_the_earlier_trials_and_half_the_rest_so_far():
    _, trials = load("experiment=bci", *TRAINING)
    train, test = (trials.take(np.flatnonzero((trials.subject == "5") == is_test)) for is_test in (False, True))
    alignment = RunningAlignment(step=LogEuclideanWhiten())
    alignment.fit(train, 0)

    def logs(some):
        return np.array([linalg.logm(oas(x.T.astype(float))[0]) for x in some.X])

    decay, last = 0.5 ** (1 / 30), 6
    at_start, lift = logs(train.rest()).mean(axis=0), logs(train).mean(axis=0) - logs(train.rest()).mean(axis=0)
    rest = np.average([at_start, *logs(test.rest())[: last + 1]], 0, decay ** np.arange(last + 2)[::-1])
    earlier = np.average(logs(test)[:last], 0, decay ** np.arange(last)[::-1])
    expected = linalg.expm(-(rest + lift + earlier) / 4) @ test.X[last]
    np.testing.assert_allclose(alignment.transform(test).X[last], expected, atol=1e-3)


@pytest.mark.parametrize("rest_rows", [[0, 1], [NO_REST, 0]])
def test_every_rest_is_aligned_when_two_rows_of_one_trial_have_different_rests(rest_rows):
    """Overlapping epochs from two files can have the same session, run, track and trial number."""
    train, alignment = noise_trials(), RunningAlignment(step=LogEuclideanWhiten())
    alignment.fit(train, 0)
    pair = Trials(train.X[:2], 0, sfreq=160, ch_names=train.ch_names, classes=train.classes, track=0, trial=1)
    rest = pair.with_signals(2 * pair.X).take(np.array(rest_rows) != NO_REST)
    aligned = alignment.transform(pair.with_rest(rest, np.array(rest_rows)))
    # Each rest is twice its trial, and stays so under the same reference.
    np.testing.assert_allclose(aligned.rest().X, 2 * aligned.X[-len(rest) :], atol=1e-6)


def test_features_measure_log_power_in_the_right_band_and_channel_at_any_length():
    features = FramedRhythms(bands=[[8, 11], [19, 30]], mirror=False)
    for length in (80, 576):
        trials = noise_trials(shape=(3, length))
        tone = np.outer([1, 0, 0], 3 * np.sin(2 * np.pi * 9.5 * np.arange(length) / 160))
        features.fit(trials, 0)
        plain, louder, with_tone = (
            features.statistics(trials.with_signals(x)).mean(axis=0).reshape(3, 6)
            for x in (trials.X, 5 * trials.X, trials.X + tone)
        )
        np.testing.assert_allclose(
            louder - plain, [np.sqrt(2) * np.log(25) * np.array([1, 0, 0, 1, 0, 1])] * 3, atol=1e-3
        )
        _, alpha, beta = (with_tone - plain)[:, 0] - (with_tone - plain)[:, 5]
        assert alpha > 3.5 > 3 * beta


def test_a_new_person_is_decoded_only_with_running_alignment(bci, trained):
    file = write("a_raw.fif", new_person())
    assert accuracy(bci.predict(file)) >= 0.9
    assert accuracy(trained("experiment=bci", "preprocessing.align=null").predict(file)) < 0.7


@pytest.mark.parametrize("label", ["left_hand", "right_hand"])
def test_a_first_series_of_one_class_is_still_decoded(bci, trained, label, caplog):
    file = write("a_raw.fif", only(new_person(trials=80), label))
    assert accuracy(bci.predict(file)) >= 0.8
    assert not caplog.text
    assert accuracy(trained("experiment=best_rhythm").predict(file)) < 0.7
    assert "mibench calibrate" in caplog.text


@pytest.mark.parametrize("rate", [160, 250])
def test_nothing_after_a_trial_changes_its_prediction(bci, rate):
    recording = new_person(sfreq=rate)
    end = round((recording.cues[9].onset + 4.11) * rate)
    changed = recording.signals.copy()
    changed[:, end:] = changed[::-1, end:] * 2 + 50
    whole, other, short = (
        bci.predict(write("a_raw.fif", one)).p_left_hand
        for one in (
            recording,
            replace(recording, signals=changed),
            replace(recording, signals=recording.signals[:, :end], events=recording.events[:10]),
        )
    )
    np.testing.assert_allclose([other[:10], short], [whole[:10]] * 2, atol=1e-6)
    assert np.abs(other - whole)[10:].max() > 0.1


def test_runs_are_aligned_in_recorded_order_whatever_the_order_of_the_files(bci):
    first, tenth = write("sub-9_run-2_raw.fif", new_person(1)), write("sub-9_run-10_raw.fif", new_person(2))
    forwards, backwards = (
        bci.predict(*files).set_index(["run", "trial"]) for files in ((first, tenth), (tenth, first))
    )
    np.testing.assert_allclose(backwards.p_left_hand[forwards.index], forwards.p_left_hand, atol=1e-6)
    np.testing.assert_allclose(forwards.p_left_hand["2"], bci.predict(first).p_left_hand, atol=1e-6)
    assert np.abs(forwards.p_left_hand["10"].to_numpy() - bci.predict(tenth).p_left_hand).max() > 0.01


def test_a_single_trial_is_decoded_without_calibration(bci, recwarn):
    _, trials = load("experiment=bci", *TRAINING, "dataset.subjects=7")
    answers = np.concatenate([bci.predict_proba(x[None]) for x in trials.X])
    assert (answers.argmax(axis=1) == trials.y).mean() >= 0.9
    assert not [one for one in recwarn if "calibrate" in str(one.message)]


@pytest.mark.parametrize(
    ("overrides", "low", "high"),
    [
        (["preprocessing.tmax=1"], 0.85, 1),
        (["dataset.effect=0", "dataset.gaze=2"], 0.35, 0.65),
        pytest.param(
            [
                "model=shallow_convnet",
                "trainer.max_epochs=8",
                "trainer.batch_size=16",
                "dataset.channels=[C3,C4]",
                "protocol.folds=2",
            ],
            0.85,
            1,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_bci_preset_decodes_short_trials_and_works_with_networks_but_ignores_gaze(overrides, low, high):
    assert low <= mibench.run("experiment=bci", *TRAINING, *QUIET, *overrides).metrics["accuracy"] <= high


def test_epochs_sorted_by_class_do_not_leak_their_class_through_their_position():
    """In the stored order, the slow drift of the running reference would separate the first half from the second."""
    for subject in range(4):
        signals, onsets, y = lab.random_order(subject, count=80)
        lab.save_epochs(f"sub-{subject}", lab.cut(signals, onsets, 2), np.sort(y))
    run = mibench.run("experiment=bci", *lab.OWN, "dataset.sorted_by_class=true", "protocol=within_subject")
    assert run.metrics["accuracy"] < 0.58


@pytest.mark.parametrize(
    ("override", "fix"),
    [("preprocessing.causal=false", "causal=true"), ("preprocessing.normalise=recording", "align=running")],
)
def test_a_model_for_streams_cannot_read_ahead(override, fix):
    with pytest.raises(mibench.InputError, match=fix):
        mibench.train("experiment=bci", override)
