"""What people do to their files before a run: copies, and steps that know the classes. The signals are simulated."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

import mibench
from mibench.data.class_processing import ClassProcessingFinder
from mibench.data.recording import Event, Recording
from tests.evaluation.judge import recordings as lab
from tests.evaluation.judge.recordings import OWN, PERSONAL, codes, text_of
from tests.support import QUIET, judgement_of

BAND, LOW_PASS = (butter(4, *edges, fs=lab.SFREQ, output="sos") for edges in (([4, 35], "band"), (30, "low")))


def cleaned(signals):
    return sosfiltfilt(BAND, signals - signals.mean(axis=-2, keepdims=True))


def epochs(subject=1):
    signals, onsets, y = lab.random_order(subject, drift=0.5)
    return lab.cut(signals, onsets, 3), y


def found(*overrides):
    return {caveat.code: caveat for caveat in judgement_of(*PERSONAL, *overrides).caveats}


@pytest.mark.parametrize(
    ("original", "copy", "advised"),
    [("sub-{}", "sub-{}_filtered", "*filtered*"), ("raw/sub-{}", "preprocessed/sub-{}", "preprocessed")],
)
@pytest.mark.parametrize("change", [cleaned, lambda signals: signals.round()])
def test_copies_are_refused_and_the_advice_leaves_them_all_out(cli, original, copy, advised, change):
    for folder in ("data/raw", "data/preprocessed"):
        Path(folder).mkdir(parents=True)
    for subject in (1, 2, 3):
        signals, onsets, y = lab.random_order(subject, count=16)
        lab.save_continuous(original.format(subject), signals, onsets, y)
        lab.save_continuous(copy.format(subject), change(signals), onsets, y)
    status, printed = cli("run", *PERSONAL)
    assert status == 2
    assert "hold the same recording twice" in printed
    assert "So do 2 more pairs" in printed
    (advice,) = shlex.split(re.search(r'"?dataset\.exclude=\S*\]"?', printed)[0])
    assert advised in advice
    assert set(mibench.run(PERSONAL, advice).result["data"]["files"]) == {
        f"{original.format(n)}_raw.fif" for n in "123"
    }


def test_a_copy_in_data_is_refused_also_under_another_name_and_other_labels():
    X, y = epochs()
    arrays = {"sfreq": lab.SFREQ, "ch_names": lab.NAMES}
    people = {"a": {"X": X, "y": y} | arrays, "b": {"X": cleaned(X)[::-1], "y": y} | arrays}
    with pytest.raises(mibench.InputError, match="same recording twice"):
        mibench.run("model=csp_lda", "protocol=loso", QUIET, data=people)


def test_people_who_followed_the_same_cues_are_not_one_recording():
    _, onsets, y = lab.random_order()
    for subject in range(1, 6):
        lab.save_continuous(
            f"sub-{subject}", lab.plant(lab.drifting(208, subject), onsets, y, "C3", lab.rhythm(4)), onsets, y
        )
    assert found() == {}


def test_cleaned_copies_in_files_of_one_trial_are_invalid():
    X, y = epochs()
    for first, version in ((0, X), (len(X), cleaned(X))):
        for number, (trial, label) in enumerate(zip(version, lab.CLASSES[y], strict=True), first):
            Path("data", label).mkdir(parents=True, exist_ok=True)
            np.save(f"data/{label}/trial{number}.npy", trial)
    assert found("dataset.sfreq=128", "dataset.sorted_by_class=true")["shared_samples"].is_invalid


@pytest.mark.parametrize("change", [cleaned, np.copy])
def test_a_recording_that_was_joined_to_its_copy_is_invalid(change):
    signals, onsets, y = lab.random_order()
    onsets = np.append(onsets, onsets + signals.shape[1] / lab.SFREQ)
    lab.save_continuous("sub-1", np.hstack([signals, change(signals)]), onsets, np.tile(y, 2))
    assert found()["shared_samples"].is_invalid


def without_component(X):
    largest = np.linalg.eigh(np.einsum("nct,ndt->cd", X, X))[1][:, -1:]
    return X - largest @ (largest.T @ X)


def z_scored(axis, ddof=0):
    return lambda X: (X - X.mean(axis, keepdims=True)) / X.std(axis, ddof=ddof, keepdims=True)


def scaled(axis):
    return lambda X: (X - X.min(axis, keepdims=True)) / np.ptp(X, axis, keepdims=True)


def average_reference(X):
    return X - X.mean(axis=1, keepdims=True)


def whitened(X):
    variances, axes = np.linalg.eigh(np.einsum("nct,ndt->cd", X, X) / len(X) / X.shape[2])
    return axes / np.sqrt(variances) @ axes.T @ X


EACH_CLASS = {
    "a component": (without_component, "no variance"),
    "z-scores by channel": (z_scored((0, 2)), "equal variances"),
    "z-scores as MATLAB has them": (z_scored((0, 2), ddof=1), "equal variances"),
    "z-scores by sample": (z_scored(0), "equal means"),
    "one z-score": (z_scored(None), "equal variances"),
    "whitening": (whitened, "equal variances"),
    "the mean": (lambda X: X - X.mean(axis=0), "equal means"),
    "the range by channel": (scaled((0, 2)), "equal ranges"),
    "the range by sample": (scaled(0), "equal ranges"),
    "the largest value": (lambda X: X / np.abs(X).max((0, 2), keepdims=True), "equal ranges"),
    "the largest of all values": (lambda X: X / np.abs(X).max(), "equal ranges"),
    "one range": (scaled(None), "equal ranges"),
}
ONE_CLASS = {
    "the reference": (average_reference, "no variance"),
    "the baseline": (lambda X: X - X.mean(axis=2, keepdims=True), "mean subtracted"),
    "a filter": (lambda X: sosfiltfilt(LOW_PASS, X), "low-pass"),
}
EACH_TRIAL = {"z-scores by trial": z_scored(2), "the range by trial": scaled(2), "clipping": lambda X: X.clip(-30, 30)}


def by_class(X, y, step, labels=(0, 1)):
    X = X.copy()
    for label in labels:
        X[y == label] = step(X[y == label])
    return X.astype(np.float32)


@pytest.mark.parametrize("name", EACH_CLASS | ONE_CLASS)
def test_a_step_that_knew_the_classes_is_invalid_and_the_same_step_on_all_trials_is_not(name):
    step, mark = (EACH_CLASS | ONE_CLASS)[name]
    (X, y), (other_X, other_y) = epochs(1), epochs(2)
    lab.save_epochs("sub-1", step(X).astype(np.float32), y)
    lab.save_epochs("sub-2", step(other_X).astype(np.float32), other_y)
    assert found() == {}
    lab.save_epochs("sub-2", by_class(other_X, other_y, step, [0] if name in ONE_CLASS else [0, 1]), other_y)
    caveat = found()["processed_by_class"]
    assert caveat.is_invalid
    assert mark in caveat.text
    assert "of subject 2 " in caveat.text


@pytest.mark.parametrize("name", EACH_TRIAL)
def test_a_step_on_each_trial_is_not_marked(name):
    X, y = epochs()
    lab.save_epochs("sub-1", EACH_TRIAL[name](X).astype(np.float32), y)
    assert found() == {}


def test_few_short_epochs_of_whole_numbers_are_never_marked_after_a_step_that_ignored_the_classes():
    steps = [*EACH_TRIAL.values(), *(step for step, _ in (EACH_CLASS | ONE_CLASS).values() if step is not whitened)]
    rng = np.random.default_rng(0)
    for step in steps * 40:
        count, n_chans, finder = rng.choice([8, 12, 30]), rng.choice([2, 3, 8]), ClassProcessingFinder()
        X = step(rng.normal(0, 10, (count, n_chans, 64)).round()).astype(rng.choice(["f4", "f8"]))
        events = tuple(Event(np.nan, "cue", str(label)) for label in rng.permutation(count) % 2)
        finder.add(Recording(signals=X, sfreq=128, ch_names=(), events=events), list(range(n_chans)))
        assert finder.marks() == {}


def test_a_huge_slow_wave_in_all_channels_of_one_class_is_not_taken_for_a_filter():
    X, y = epochs()
    X[y == 1] += 3000 * np.sin(np.arange(X.shape[2]) / 60)
    lab.save_epochs("sub-1", X, y)
    assert "processed_by_class" not in found()


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
def test_data_that_is_rank_deficient_in_all_classes_passes_also_with_a_strong_effect_and_artefacts(dtype):
    X, y = epochs()
    X[y == 1, 2] += lab.rhythm(3, 300)
    X[np.flatnonzero(y == 0)[:3], 4] *= 100
    lab.save_epochs("sub-1", without_component(average_reference(X)).astype(dtype), y)
    assert "processed_by_class" not in found()


@pytest.mark.parametrize("name", ["a component", "z-scores by channel"])
def test_the_mark_is_found_if_each_class_has_its_own_file(name):
    X, y = epochs()
    for label in (0, 1):
        lab.save_epochs(f"sub-1_run-{label}", EACH_CLASS[name][0](X[y == label]), y[y == label])
    assert "processed_by_class" in found("dataset.sorted_by_class=true")


@pytest.mark.parametrize("name", EACH_CLASS)
def test_a_step_on_each_of_several_files_of_a_class_is_not_marked(name):
    for run in range(8):
        X = lab.cut(lab.drifting(70, run), 1 + 5 * np.arange(10 + run % 3), 3)
        lab.save_epochs(f"sub-1_run-{run}", EACH_CLASS[name][0](X).astype(np.float32), np.full(len(X), run % 2))
    assert "processed_by_class" not in found()


def test_the_mark_is_found_if_the_step_pooled_all_subjects():
    X, y = map(np.concatenate, zip(*map(epochs, (1, 2, 3)), strict=True))
    for subject, parts in enumerate(zip(np.split(by_class(X, y, z_scored((0, 2))), 3), np.split(y, 3), strict=True), 1):
        lab.save_epochs(f"sub-{subject}", *parts)
    assert "processed_by_class" in found()


def test_subtracting_each_classs_mean_scores_below_chance():
    X, y = epochs()
    lab.save_epochs("sub-1", by_class(X, y, EACH_CLASS["the mean"][0]), y)
    result = mibench.run(OWN, "model=slow_lda", "protocol=within_subject").result
    assert result["metrics"]["accuracy_high"] < 0.5
    assert (codes(result, "invalid"), codes(result, "caution")) == ({"processed_by_class"}, {"below_chance"})
    assert "wrong more often than a random guess" in text_of(result, "below_chance")
