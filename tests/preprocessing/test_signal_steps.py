"""`preprocessing.signal`: what a function of an MNE Raw is given, and what becomes of its result."""

from pathlib import Path

import mne
import numpy as np
import pytest

import mibench
from mibench.core.errors import InputError
from tests.evaluation.judge import recordings as lab
from tests.slots import planted, run_own, save_people, signal
from tests.support import QUIET, job_of, load

UNFILTERED = [*lab.OWN, "model=slow_lda", "preprocessing=raw", "preprocessing.baseline=null", "preprocessing.tmax=3"]


def trials_with(*steps):
    return load(*UNFILTERED, *(text for one in steps for text in one))[1]


@pytest.mark.parametrize("as_epochs", [False, True])
@pytest.mark.parametrize("target", ["spy_on_signal", "rebuild"])
def test_a_step_that_changes_nothing_gives_the_same_trials(target, as_epochs):
    save_people(subjects=[1], as_epochs=as_epochs)
    plain, stepped = trials_with(), trials_with(signal(target))
    np.testing.assert_allclose(stepped.X, plain.X, atol=1e-4)
    for column in ("y", "trial", "onset", "track", "position"):
        np.testing.assert_array_equal(getattr(stepped, column), getattr(plain, column))


def test_the_cues_survive_their_removal_a_new_rate_and_a_crop():
    save_people(subjects=[1])
    _, onsets, y = planted(1)
    steps = signal("remove_annotations"), signal("mne.io.Raw.resample", sfreq=64), signal("mne.io.Raw.crop", tmin=10)
    trials = trials_with(*steps)
    expected = mne.io.read_raw("data/sub-1_raw.fif", preload=True).resample(64).get_data(units="uV")
    assert (trials.sfreq, trials.onset.tolist(), trials.y.tolist()) == (64, onsets[2:].tolist(), y[2:].tolist())
    np.testing.assert_allclose(trials.X, [expected[:, 64 * onset :][:, :192] for onset in onsets[2:]], atol=1e-3)
    assert [(one.trial, "cropped" in one.reason) for one in trials.dropped] == [(1, True), (2, True)]


def test_steps_run_in_their_order_and_the_cache_knows_it():
    save_people(subjects=[1])
    doubled, squared, plain = signal("scale", factor=2), signal("square"), trials_with().X
    np.testing.assert_allclose(trials_with(doubled, squared).X, 0.4 * plain**2, rtol=1e-4)
    np.testing.assert_allclose(trials_with(squared, doubled).X, 0.2 * plain**2, rtol=1e-4)
    assert job_of(*UNFILTERED, *doubled, *squared).fingerprint != job_of(*UNFILTERED, *squared, *doubled).fingerprint


def test_an_edit_of_the_function_misses_the_cache_and_another_filter_does_not():
    save_people(subjects=[1])
    source = "def clean(raw):\n    open('calls', 'a').write('.')\n    return raw.apply_function(lambda x: {} * x)\n"
    plain = trials_with().X
    for calls, factor in enumerate((2, 30), 1):
        Path("edited.py").write_text(source.format(factor))
        np.testing.assert_allclose(trials_with(signal("edited.clean")).X, factor * plain, rtol=1e-5)
        trials_with(signal("edited.clean"), ["preprocessing.l_freq=8"])
        assert len(Path("calls").read_text()) == calls


def test_the_spans_and_channels_that_a_step_marks_count():
    save_people(subjects=[1])
    plain, trials = trials_with(), trials_with(signal("mark", onset=9, bads="[Cz]"), signal("rebuild"))
    assert [(one.trial, one.reason) for one in trials.dropped] == [
        (2, "touches a span that preprocessing.signal marks as bad")
    ]
    kept, row = np.delete(plain.X, 1, axis=0), lab.NAMES.index("Cz")
    np.testing.assert_allclose(np.delete(trials.X, row, axis=1), np.delete(kept, row, axis=1), atol=1e-4)
    neighbours = (kept[:, row - 1] + kept[:, row + 1]).ravel()
    assert np.corrcoef(trials.X[:, row].ravel(), neighbours)[0, 1] > 0.95
    assert any("marked as bad by preprocessing.signal" in note and "Cz" in note for note in trials.notes)
    in_one_channel = signal("mark", onset=9, channel="O1")
    assert len(trials_with(in_one_channel).dropped) == 1
    assert not trials_with(in_one_channel, ["preprocessing.channels=[C3,C4]"]).dropped


def test_what_the_file_marks_as_bad_is_bridged_for_the_step_and_stays_bad():
    save_people(subjects=[1])
    raw = mne.io.read_raw("data/sub-1_raw.fif", preload=True)
    raw.annotations.append([14, 24.5], [0.5, 0], ["BAD_pop", "BAD boundary"])
    raw.save("data/sub-1_raw.fif", overwrite=True)
    plain, trials = trials_with(), trials_with(signal("mne.io.Raw.resample", sfreq=50))
    assert [one.trial for one in plain.dropped] == [3, 5]
    assert trials.dropped == plain.dropped
    assert np.isfinite(trials.X).all()


def test_epochs_keep_their_classes_if_a_step_drops_reorders_and_crops_them():
    save_people(subjects=[1], as_epochs=True)
    plain = trials_with(["preprocessing.tmin=1"])
    trials = trials_with(signal("drop_some_epochs"), signal("mne.Epochs.crop", tmin=1))
    assert [one.trial for one in trials.dropped] == [2, 5]
    assert trials.tmin == 1
    np.testing.assert_array_equal(trials.y, np.delete(plain.y, [1, 4]))
    np.testing.assert_allclose(trials.X, np.delete(plain.X, [1, 4], axis=0), atol=1e-4)


def test_dataset_channels_chooses_before_the_steps_and_preprocessing_channels_after():
    save_people(subjects=[1])
    average, plain = signal("mne.io.Raw.set_eeg_reference"), trials_with().X
    after, before = (trials_with(average, [f"{key}.channels=[C3,C4]"]).X for key in ("preprocessing", "dataset"))
    np.testing.assert_allclose(after[:, 0], plain[:, 2] - plain.mean(axis=1), atol=1e-3)
    projected = trials_with(signal("mne.io.Raw.set_eeg_reference", projection="true")).X
    np.testing.assert_allclose(projected[:, 2], after[:, 0], atol=1e-3)
    np.testing.assert_allclose(before[:, 0], (plain[:, 2] - plain[:, 4]) / 2, atol=1e-3)


@pytest.mark.parametrize(
    ("target", "settings", "words"),
    [
        ("forget_to_return", {}, "returned NoneType. Return the Raw"),
        ("cut_start_by_hand", {}, "cues no longer fit"),
        ("splice", {}, "cues no longer fit"),
        ("drop_loudest", {}, None),
        ("mne.io.Raw.filter", {"l_freq": 1, "h_freq": 500}, "signal.filter failed on sub-1_raw.fif.*Nyquist"),
        ("mibench.preprocessing.signal.eye_removal.EogRegression", {}, "no EOG channel"),
        ("mibench.preprocessing.signal.eye_removal.RemoveEyeComponents", {"threshold": 2}, "between 0 and 1"),
        ("mne.Epochs.crop", {"tmin": 1}, "the file holds Raw. Name mne.io.Raw.crop"),
        ("mne.preprocessing.ICA", {}, "built in as ica_eyes"),
        ("nowhere", {}, "was not found"),
    ],
)
def test_a_faulty_step_is_refused(target, settings, words):
    save_people(subjects=[1])
    signals, onsets, y = planted(2)
    lab.save_continuous("sub-2", signals[::-1], onsets, y)
    with pytest.raises(InputError, match=words or "other channels for sub-2.*bads"):
        trials_with(signal(target, **settings))


def test_an_error_in_a_step_shows_the_users_line(cli):
    save_people(subjects=[1])
    status, output = cli("run", *UNFILTERED, *signal("divide_by_zero"))
    assert (status, "failed on sub-1_raw.fif" in output, "return 1 / 0" in output) == (1, True, True)


def test_a_member_of_an_ensemble_cannot_have_one():
    with pytest.raises(InputError, match="whole ensemble"):
        job_of("model=ensemble", "model.members=['csp_lda preprocessing.signal=laplacian']")


def test_the_judge_still_sees_the_recorded_eyes():
    save_people(gaze=80)

    def result(*step):
        return run_own("model=slow_lda", *step).result

    recorded = result()["gaze_accuracy"]
    assert recorded > 0.9
    for hiding in (signal("mne.io.Raw.drop_channels", ch_names="[F7]"), signal("flatten", channels="[F7,F8]")):
        hidden = result(*hiding)
        assert (hidden["gaze_accuracy"], lab.codes(hidden)) == (recorded, {"gaze", "test_signal"})
    cleaned = result(*signal("replace_by_noise", channels="[F7]"))
    assert cleaned["recorded_gaze_accuracy"] == recorded > cleaned["gaze_accuracy"] + 0.3
    assert "other electrodes" in lab.text_of(cleaned, "gaze")
    assert lab.codes(result(*signal("mne.io.Raw.filter", l_freq=8, h_freq="null"))) == {"test_signal"}


def test_only_the_laplacian_is_free_of_the_test_signal_caution_and_trials_before_the_cue_get_another():
    save_people()
    assert not lab.codes(run_own("preprocessing.signal=laplacian").result)
    before = ["preprocessing=raw", "preprocessing.tmin=-1", "preprocessing.tmax=0"]
    result = run_own(*before, *signal("mne.io.Raw.filter", l_freq=8, h_freq=30)).result
    assert {"filter_reach", "test_signal"} <= lab.codes(result)
    assert result["uses_unlabelled_test_signal"]


def test_a_current_source_density_in_data_equals_the_built_in_step():
    save_people()
    raws = {subject: mne.io.read_raw(f"data/sub-{subject}_raw.fif", preload=True) for subject in (1, 2, 3, 4)}
    montage = mne.channels.make_standard_montage("standard_1005")
    data = {
        one: mne.preprocessing.compute_current_source_density(raw.set_montage(montage)) for one, raw in raws.items()
    }
    given = mibench.run("model=tangent_lr", "protocol=loso", "dataset.classes=[left,right]", *QUIET, data=data)
    built_in = run_own("model=tangent_lr", "preprocessing.signal=laplacian")
    np.testing.assert_allclose(given.predictions.p_left, built_in.predictions.p_left, atol=1e-4)


def test_the_laplacian_says_which_electrodes_have_no_position():
    save_people(subjects=[1])
    with pytest.raises(InputError, match="position of E77 is not known"):
        trials_with(["preprocessing.signal=laplacian", "dataset.channel_names={O1:E77}"])


@pytest.mark.parametrize("as_epochs", [False, True])
@pytest.mark.parametrize("name", ["ica_eyes", "eog_regression"])
def test_the_built_in_steps_remove_planted_blinks_and_keep_the_rest(name, as_epochs):
    rng, (brain, onsets, y) = np.random.default_rng(0), planted(1, count=40)
    blinks = np.convolve(rng.random(brain.shape[1]) < 0.004, 300 * np.hanning(40), "same")
    mixed = np.vstack(
        [brain + np.outer([0.9, 0.9, 0.3, 0.3, 0.3, 0.1], blinks), blinks + rng.normal(0, 2, len(blinks))]
    )
    raw = mne.io.RawArray(mixed * 1e-6, mne.create_info([*lab.NAMES, "EOG"], lab.SFREQ, ["eeg"] * 6 + ["eog"]))
    raw.set_annotations(mne.Annotations(onsets, 0, lab.CLASSES[y]))
    Path("data").mkdir()
    saved = mne.Epochs(raw, tmin=0, tmax=4, baseline=None) if as_epochs else raw
    saved.save(f"data/sub-1_{'epo' if as_epochs else 'raw'}.fif")

    def share_of(signal, trials, channel):
        return np.polyfit(lab.cut(signal[None], onsets, 3).ravel(), trials.X[:, channel].ravel(), 1)[0]

    cleaned = trials_with([f"preprocessing.signal={name}"])
    assert cleaned.ch_names == tuple(lab.NAMES)
    assert abs(share_of(blinks, cleaned, 0)) < 0.1 * share_of(blinks, trials_with(), 0)
    assert share_of(brain[2], cleaned, 2) == pytest.approx(1, abs=0.1)
