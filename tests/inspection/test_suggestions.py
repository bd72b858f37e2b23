"""The commands that `inspect` suggests, and the results of following its messages."""

import json
import re
import shlex
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from mibench.cli.main import main
from mibench.data.recording import Event, Recording
from mibench.inspection.class_guess import cue_candidates
from mibench.inspection.cue_guess import CueFinder
from mibench.runs.design import judge_design
from tests.data import writers as w
from tests.support import QUIET, design_of, judgement_of, read_rows


def design(*slots, order=None, seed=0, count=30, others=()):
    """Return the events of a recording with `count` trials.

    Each slot is (seconds into the trial, the event of each class), and a trial takes the same class in all its slots.
    The events named in `others` come at random times.
    """
    rng = np.random.default_rng(seed)
    choices = rng.permutation(count) if order is None else np.resize(order, count)
    starts = np.cumsum(rng.uniform(8, 10, count))
    events = [
        Event(start + at, names[choice % len(names)])
        for start, choice in zip(starts, choices, strict=True)
        for at, names in slots
    ]
    events += [Event(at, name) for name in others for at in rng.uniform(0, starts[-1], count)]
    return sorted(events, key=lambda event: event.onset)


def with_outcomes(events, names, lag):
    """Add an event that is drawn at random from `names`, `lag` seconds after the start of each trial."""
    rng = np.random.default_rng(5)
    extra = [Event(event.onset + lag, str(rng.choice(names))) for event in events if event.name == "10"]
    return sorted(events + extra, key=lambda event: event.onset)


START, AB = (0, ["10"]), (2, ["1", "2"])
DESIGNS = {
    "cues alone": ([design(AB)], [["1", "2"]]),
    "between markers of every trial": ([design(START, AB, (6, ["9"]))], [["1", "2"]]),
    "three classes": ([design((2, ["1111"]), (2, ["1", "2", "3"]), (7, ["9"]))], [["1", "2", "3"]]),
    "rest between all": ([design((0, ["rest"]), (4, ["a", "b"]))], [["a", "b"]]),
    "marked twice": ([design(START, AB, (6, ["31", "32"]))], [["1", "2"], ["31", "32"]]),
    "marked again as ends": ([design((2, ["a", "b"]), (6, ["a_end", "b_end"]))], [["a", "b"]]),
    "words within words": ([design((2, ["left_grasping", "tapping", "rest"]))], [["left_grasping", "rest", "tapping"]]),
    "two spellings": ([design((2, ["Left", "Right"])), design((2, ["left", "right"]))], [["Left", "Right"]]),
    "the start and finish of imagery": ([design((0, ["imagery_start"]), (4, ["imagery_over"]))], []),
    "turns, then feedback": (
        [with_outcomes(design(START, (2, ["left", "right"]), order=[0, 1]), ["7", "8"], 6)],
        [["7", "8"], ["left", "right"]],
    ),
    "Graz codes": ([design((0, ["768"]), (2, ["769", "770"]), (3, ["33537", "33538"]))], [["769", "770"]]),
    "named, and taking turns": ([design((0, ["go"]), (2, ["left", "right"]), order=[0, 1])], [["left", "right"]]),
    "a movement against rest": ([design((0, ["rest"]), (4, ["grasp"]))], [["grasp", "rest"]]),
    "a file of each": ([design((2, ["a"])), design((2, ["b"]))], [["a", "b"]]),
    "outcomes with names": ([with_outcomes(design(START, AB), ["hit", "miss"], 6)], [["1", "2"]]),
    "outcomes without": ([with_outcomes(design(START, AB), ["7", "8"], 6)], [["1", "2"], ["7", "8"]]),
    "among chance events": ([design(START, AB, others=["x"], count=16)], [["1", "2"]]),
    "only a start and an end": ([design((0, ["1"]), (4, ["2"]))], []),
    "only chance events": ([design(START, others=["x", "y"])], []),
    "two steps of one movement": ([design((0, ["prepare_hand"]), (4, ["move_hand"]))], []),
    "a file of each of three": ([design((2, [name])) for name in "abc"], [["a", "b", "c"]]),
    "once in each file": ([[Event(1, "hello"), Event(9, "ready")]] * 6, []),
    "one trial in each file": ([[Event(1, name)] for name in "ab" * 6], [["a", "b"]]),
    "two that come together": ([design((0, ["a"]), (0, ["b"]))], []),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_class_cues_are_recognised_by_their_timing_and_names(name):
    recordings, expected = DESIGNS[name]
    assert sorted(sorted(found.values()) for found in cue_candidates(recordings)) == expected


def test_no_command_is_suggested_when_no_events_look_like_cues(tmp_path, capsys):
    sample = w.make_sample(n_trials=12)
    w.write_edf(tmp_path / "a.edf", sample.but(cues=[(at, str(n % 2)) for n, (at, _) in enumerate(sample.cues)]))
    assert main(["inspect", "dataset=recordings", "dataset.root=a.edf"]) == 0
    shown = capsys.readouterr().out
    assert "No events look like the cues" in shown and "mibench run" not in shown


def long_epochs(cue):
    rng, times = np.random.default_rng(0), np.arange(7 * 128) / 128
    rhythm = 20 * np.sin(2 * np.pi * 11 * times + rng.uniform(0, 6, (40, 3, 1)))
    return rng.normal(0, 5, rhythm.shape) + rhythm * np.where(times > cue + 0.3, 0.6, 1)


@pytest.mark.parametrize(("cue", "found"), [(2, 2), (3, 3), (3.5, 3.5), (99, None)])
def test_the_cue_is_found_at_the_onset_of_erd(cue, found):
    finder = CueFinder()
    finder.add(Recording(signals=long_epochs(cue), sfreq=128, ch_names=("a", "b", "c"), knows_cue=False))
    assert (finder.guess() or [None])[0] == found


@pytest.mark.parametrize(
    ("overrides", "is_marked"),
    [([], True), (["dataset.epoch_start=0"], False), (["preprocessing.tmin=3", "preprocessing.tmax=5"], False)],
)
def test_long_epochs_get_a_caveat_unless_the_cue_or_the_span_is_set(tmp_path, overrides, is_marked):
    np.savez(tmp_path / "a.npz", X=long_epochs(3), y=np.random.default_rng(0).permutation(40) % 2, sfreq=128)
    design = design_of("dataset=recordings", "dataset.root=a.npz", "model=csp_lda", "protocol=kfold", *overrides)
    assert [caveat.code for caveat in judge_design(design).caveats] == ["unplaced_cue"] * is_marked
    assert any("The epochs span 0 to 7 s" in note for note in design.trials.notes)


@pytest.mark.parametrize("per_second", [1, 1000])
def test_epoch_start_is_suggested_from_the_time_axis_in_the_file(tmp_path, capsys, per_second):
    times = (np.arange(512) / 128 - 1.5) * per_second
    np.savez(tmp_path / "a.npz", X=long_epochs(99)[..., :512], y=np.arange(40) % 2, sfreq=128, times=times)
    given = ["dataset=recordings", "dataset.root=a.npz", "protocol=kfold"]
    assert [caveat.code for caveat in judgement_of(*given).caveats] == ["unplaced_cue"]
    assert main(["inspect", *given]) == 0
    assert "dataset.epoch_start=-1.5" in capsys.readouterr().out.splitlines()[-1]


def test_a_folder_of_50_files_gives_one_screen(tmp_path, capsys):
    for number in range(50):
        sample = w.make_sample(number, n_trials=2)
        sample.signals[number % 8] = 0
        path = w.write_edf(tmp_path / "data" / f"sub-{number}" / "EEG.edf", sample)
        path.write_bytes(path.read_bytes()[: -1 - number])
    assert main(["inspect", "dataset=recordings", "dataset.root=data"]) == 0
    shown = capsys.readouterr().out
    assert len(shown.splitlines()) <= 30 and len(shown) < 2500
    assert "truncated by 1 to 50 bytes" in shown


def follow_suggestions(root, capsys, rate=None):
    """Run `inspect`, follow the first advice in each of its messages, and return the commands that this took.

    Only the sampling rate has to be known beforehand.
    """
    commands = [["inspect", "dataset=recordings", f"dataset.root={root}"]]
    while commands[-1][0] == "inspect" and len(commands) < 5:
        status, (shown, error) = main(commands[-1]), capsys.readouterr()
        if status == 0:
            commands.append(shlex.split(shown.splitlines()[-1])[1:])
        elif "Set dataset.sfreq" in error:
            commands.append([*commands[-1], f"dataset.sfreq={rate}"])
        else:
            commands.append([*commands[-1], *shlex.split(re.search(r'"dataset\..*?"', error)[0])])
    assert main([*commands[-1], *QUIET, "output_dir=run"]) == 0
    return commands


@pytest.mark.parametrize(
    ("folder", "rate", "people", "sessions", "trials", "min_accuracy"),
    [
        ("peterson", None, 6, 1, {"OVTK_GDF_Right": 475, "OVTK_GDF_Tongue": 475}, 0),
        ("labs/cybathlon", None, 1, 4, {"771": 25, "773": 25}, 0),
        ("labs/bci4als", None, 1, 3, {"1": 25, "2": 25, "3": 25}, 0),
        ("labs/afdideh", 256, 1, 1, {"1": 72, "2": 72, "3": 72}, 0.7),
        ("labs/brainpad", 250, 1, 1, {"feet": 80, "hands": 80, "none": 80}, 0),
        ("labs/bci2000", None, 1, 1, {"1": 23, "2": 22}, 0),
    ],
)
def test_three_commands_lead_to_a_labs_people_and_trials(
    real_data, capsys, folder, rate, people, sessions, trials, min_accuracy
):
    assert len(follow_suggestions(real_data / folder, capsys, rate)) <= 3
    result, rows = json.loads(Path("run/result.json").read_text()), read_rows(Path("run/predictions.csv"))
    assert (result["n_subjects"], len({row["session"] for row in rows}), result["caveats"]) == (people, sessions, [])
    assert set(result["classes"]) == set(trials) and len(rows) + len(result["dropped"]) == sum(trials.values())
    if folder == "labs/bci4als":
        assert {trial["file"] for trial in result["dropped"]} == {"pilot/002/EEG.xdf"}
    else:
        assert Counter(row["label"] for row in rows) == trials
    assert result["metrics"]["accuracy"] > min_accuracy
