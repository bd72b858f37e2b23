"""`Model.stream` and `predict --sliding`."""

from dataclasses import replace

import numpy as np
import pytest

import mibench
from mibench.data.recording import Event
from mibench.deployment.stream.cue_scores import score_cues
from mibench.deployment.stream.decoder import Decision
from mibench.deployment.stream.trigger import DecisionSettings, Trigger
from mibench.preprocessing.epoching import TrialFormat
from tests.deployment.people import new_person, write
from tests.support import read_rows

KINDS = {
    "bci": ["experiment=bci"],
    "zero phase": ["model=csp_lda"],
    "causal": ["model=csp_lda", "preprocessing.causal=true", "preprocessing.notch=50"],
    "running windows": ["model=framed_ridge", "preprocessing.align=running", "preprocessing.window=3"],
    "ensemble": ["experiment=bci", "model=ensemble", "model.members=[framed_ridge,csp_lda]"],
}


def pushed(model, signals, edges=(), **settings):
    """Push the signals through a new stream, in chunks that are split at `edges`, and return the decisions."""
    stream = model.stream(**settings)
    return [decision for chunk in np.split(signals, edges, axis=1) for decision in stream.push(chunk)]


@pytest.mark.parametrize(("kind", "rate"), [*((kind, 160) for kind in KINDS), ("bci", 250), ("zero phase", 125)])
def test_decisions_match_sliding_for_any_chunks_and_use_no_future_samples(trained, kind, rate):
    model, recording, rng = trained(*KINDS[kind]), new_person(sfreq=rate), np.random.default_rng(rate)
    signals = recording.signals[:, : 20 * rate].copy()
    signals[3, 7 * rate] = np.nan
    whole = pushed(model, signals, sfreq=rate)
    edges = np.sort([*range(40), *rng.integers(0, 20 * rate, 50)])
    assert pushed(model, signals, edges, sfreq=rate) == whole

    moment = round(14.1 * rate)
    changed = np.hstack([signals[:, :moment], 3 * signals[::-1, moment:]])
    earlier, other = [one for one in whole if one["time"] <= 14.1], pushed(model, changed, sfreq=rate)
    assert pushed(model, signals[:, :moment], sfreq=rate) == earlier == other[: len(earlier)]
    assert other[-1] != whole[-1]

    table = model.predict(write("a_raw.fif", replace(recording, signals=signals, events=())), sliding=True)
    assert table.time.tolist() == [one["time"] for one in whole]
    assert not table.time.between(7.02, 8.9).any()
    np.testing.assert_allclose(table.p_left_hand, [one["probabilities"]["left_hand"] for one in whole], atol=1e-4)


def test_a_window_that_equals_a_cued_trial_gets_the_same_probabilities(trained):
    model, recording = trained(*KINDS["causal"]), new_person(trials=4)
    at = {round(one["time"] * 160): one for one in pushed(model, recording.signals[:, :1400], step=1 / 160)}
    streamed = at[round(recording.cues[0].onset * 160) + model.n_times]["probabilities"]["left_hand"]
    assert streamed == pytest.approx(model.predict(write("a_raw.fif", recording)).p_left_hand[0], rel=1e-3, abs=1e-8)


def test_a_rate_too_close_to_be_resampled_gives_the_windows_of_the_models_own_rate(trained):
    model, signals = (
        trained(*KINDS["causal"]),
        new_person().signals[:, :1300] / [[3], [2], [9], [2], [3], [4], [2], [3]],
    )
    exact, close = (
        [one["probabilities"]["left_hand"] for one in pushed(model, signals, sfreq=rate)] for rate in (160, 160.002)
    )
    np.testing.assert_allclose(close, exact, atol=1e-5)


def test_the_step_changes_no_answer_and_a_stream_leaves_the_model_as_it_was(bci):
    signals = new_person().signals[:, :3000]
    often, seldom = (
        {one["time"]: (one["probabilities"], one["idle"]) for one in pushed(bci, signals, step=step)}
        for step in (1 / 16, 3)
    )
    assert len(seldom) == 6
    assert seldom.items() <= often.items()


def test_channels_match_by_name_and_a_restart_keeps_the_reference(bci):
    recording = new_person()
    signals, names = recording.signals[:, :8000], ["AUX", *(f"EEG {name}-REF" for name in recording.ch_names[::-1])]
    assert pushed(bci, np.vstack([signals[:1], signals[::-1]]), ch_names=names) == pushed(bci, signals)
    stream, cue = bci.stream(), next(cue for cue in recording.cues if cue.label == "right_hand")
    imagery = signals[:, round((cue.onset + 1) * 160) :][:, :320]
    stream.push(signals)
    stream.restart()
    assert stream.push(imagery[:, :-1]) == []
    (decision,) = stream.push(imagery[:, -1:])
    assert (decision["time"], decision["predicted"], pushed(bci, imagery)[0]["predicted"]) == (
        52,
        "right_hand",
        "left_hand",
    )


def test_a_paused_amplifier_gives_no_decisions_and_does_not_spoil_the_reference(bci):
    signals = new_person().signals[:, :12000].astype(float)
    paused = np.hstack([signals[:, :9600], signals[:, 9599:9600].repeat(9600, axis=1), signals[:, 9600:]])
    before, after = pushed(bci, signals), pushed(bci, paused)
    assert pushed(bci, paused, range(0, 20000, 7)) == after
    assert not [one for one in after if 60.25 < one["time"] < 122]
    np.testing.assert_allclose(*([one["idle"] for one in decisions[-40:]] for decisions in (before, after)), atol=0.1)


@pytest.mark.parametrize(
    ("settings", "chunk", "words"),
    [
        ({}, np.zeros((10, 8)), r"\(8 channels, samples\)"),
        ({"ch_names": ["C3", "C4"]}, None, r"dataset.channels=\[C3,C4\]"),
        ({"sfreq": 0}, None, "above 0"),
        ({"step": 0.001}, None, "one sample"),
        ({"threshold": 70}, None, "probability"),
        ({"dwell": -1}, None, "seconds"),
        ({"idle": "left"}, None, "left_hand"),
    ],
)
def test_wrong_input_is_named(bci, settings, chunk, words):
    with pytest.raises(mibench.InputError, match=words):
        bci.stream(**settings).push(chunk)


def test_a_low_sampling_rate_is_accepted_with_a_note_at_any_step(bci, caplog):
    decisions = pushed(bci, new_person().signals[:, :110], sfreq=np.int64(50), step=np.float32(0.0125))
    assert "ends at 25 Hz" in caplog.text
    assert {one["time"] for one in decisions} == {samples / 50 for samples in range(101, 111)}


def test_a_command_comes_once_after_the_dwell_time_and_never_at_rest():
    trigger = Trigger(DecisionSettings(step=0.25, threshold=0.7, dwell=0.5), ["a", "b", "Rest"])
    steps = [*[("a", 0.8, 0)] * 5, *[("b", 0.8, 0)] * 2, ("b", 0.6, 0), *[("b", 0.7, None)] * 3]
    steps += [*[("a", 0.9, 0.9)] * 4, *[("Rest", 0.9, None)] * 4]
    commands = [trigger.command(number / 4, *step) for number, step in enumerate(steps)]
    assert {number: name for number, name in enumerate(commands) if name} == {2: "a", 10: "b"}


def test_cue_scores_match_a_worked_example():
    cues = [Event(10, "a", "a"), Event(20, "b", "b"), Event(30, "a", "a"), Event(40, "rest", "rest")]
    commands = {5: "a", 10.5: "a", 12: "a", 13: "b", 23: "a", 36: "b", 42: "a"}
    decisions = [Decision(t, {}, "a" if t % 10 >= 2 else "b", None, commands.get(t)) for t in np.arange(1, 121) / 2]
    scores = score_cues([(decisions, cues)], TrialFormat(100, (), 0.5, 350), 2, DecisionSettings(step=0.5), ["rest"])
    assert (scores.accuracy_over_time[1.5], scores.accuracy_over_time[2], scores.chance) == (0.25, 0.5, 0.5)
    assert (scores.n_right, scores.n_wrong, scores.n_unanswered, scores.seconds_to_decision) == (1, 1, 1, 2.5)
    assert (scores.rest_seconds, scores.n_false) == (60 - 3 * 4.5, 4)
    assert scores.false_per_minute == pytest.approx(4 / 46.5 * 60)


@pytest.mark.slow
def test_training_for_streams_gives_earlier_answers_and_fewer_false_ones(cli, bci, trained, caplog):
    file = write("a_raw.fif", new_person(trials=40))
    plain = trained("experiment=bci", "preprocessing.stream=null").predict(file, sliding=True).attrs["cues"]
    assert "preprocessing.stream=2" in caplog.text
    cues = bci.predict(file, sliding=True).attrs["cues"]
    assert cues["accuracy_over_time"][0] < 0.75 < 0.9 < cues["accuracy_over_time"][2]
    assert cues["n_right"] >= 30
    assert cues["false_per_minute"] < plain["false_per_minute"] / 2
    status, output = cli("predict", bci.path, file, "--sliding", "--threshold", "0.8", "--dwell", "1")
    assert status == 0
    assert all(text in output for text in ("since the cue", "Time to a decision", "a minute", "--dwell 1"))
    assert list(read_rows("predictions.csv")[0])[-4:] == ["time", "idle", "command", "file"]


def test_a_class_named_rest_is_the_idle_state(trained):
    model = trained("experiment=bci", "dataset.task=fists_feet_rest")
    table = model.predict(write("a_raw.fif", new_person(task="fists_feet_rest")), sliding=True)
    assert ("idle" in table, set(table.command)) == (False, {"", "both_fists", "both_feet"})
