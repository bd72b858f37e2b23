"""`mibench live`. LSL broadcasts, so whatever opens it runs in a network namespace with only loopback."""

import json
import os
import re
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rich.console import Console

from mibench.cli import live_display
from mibench.deployment.live import lsl
from mibench.deployment.live.quality import Quality
from mibench.deployment.live.session import DecisionReport, _Backlog
from mibench.deployment.stream.decoder import Decision, StreamDecoder
from mibench.deployment.stream.trigger import DecisionSettings
from tests.deployment.people import new_person, write
from tests.support import COMMAND

HEADSET = Path(__file__).with_name("headset.py")


def lines_of(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def short_recording(seconds=20, **settings):
    recording = new_person(**settings)
    return replace(recording, signals=recording.signals[:, : round(seconds * recording.sfreq)], events=())


def assert_match_sliding(lines, model, file):
    table = model.predict(file, sliding=True, step=1 / 16)
    assert [(line["time"], line["command"] or "") for line in lines] == list(
        zip(table.time, table.command, strict=True)
    )
    answers = [(line["probabilities"]["left_hand"], line["idle"]) for line in lines]
    np.testing.assert_allclose(answers, table[["p_left_hand", "idle"]], atol=1e-4)


def test_a_replay_gives_the_answers_of_sliding_without_lsl(cli, bci, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    file = write("a_raw.fif", short_recording())
    assert cli("live", bci.path, "--replay", file, "-o", "out.jsonl")[0] == 0
    assert_match_sliding(lines_of("out.jsonl"), bci, file)
    assert cli("live", bci.path, "--replay", file, "--seconds", "3")[1].count('{"format_version": 1') == 17
    status, output = cli("live", bci.path)
    assert (status, 'pip install ".[live]"' in output) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a_raw.fif", "--replay a_raw.fif"),
        ("--speed 2", "only with --replay"),
        ("--replay a_raw.fif --stream x", "not with --replay"),
        ("--replay a_raw.fif --seconds nan", "from 0"),
        ("--replay a_raw.fif -o a_raw.fif", "Choose another --output"),
        ("--replay b_raw.fif", "does not exist"),
        ("dataset.classes=[a,b]", "dataset.channel_names"),
    ],
)
def test_wrong_input_is_named(cli, bci, monkeypatch, arguments, words):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    write("a_raw.fif", short_recording())
    status, output = cli("live", bci.path, *arguments.split())
    assert (status, words in output) == (2, True), output


def test_a_slow_model_says_that_it_is_behind_and_skips_decisions_but_no_signal(cli, bci, monkeypatch):
    file, now, decide = write("a_raw.fif", short_recording(40)), [0.0], StreamDecoder._decide

    def wait(seconds):
        now[0] += seconds

    expected = bci.predict(file, sliding=True, step=1 / 16).set_index("time").p_left_hand
    for name, stand_in in {"monotonic": lambda: now[0], "perf_counter": lambda: now[0], "sleep": wait}.items():
        monkeypatch.setattr(time, name, stand_in)
    monkeypatch.setattr(StreamDecoder, "_decide", lambda *arguments: wait(0.1) or decide(*arguments))
    _, output = cli("live", bci.path, "--replay", file, "--speed", "1", "-o", "out.jsonl")
    assert all(words in output for words in ("behind the signal", "Raise --step", "Caught up"))
    lines = lines_of("out.jsonl")
    assert 1 < max(line["lag"] for line in lines) < 1.5
    assert sum(line["skipped"] + 1 for line in lines) == len(expected[: lines[-1]["time"]]) > len(lines) + 100
    answers = [line["probabilities"]["left_hand"] for line in lines]
    np.testing.assert_allclose(answers, expected[[line["time"] for line in lines]], atol=1e-6)


def test_electrodes_that_fail_are_named(cli, bci):
    recording = short_recording(100)
    signals = 20 * recording.signals / recording.signals.std(axis=1, keepdims=True)
    signals[2, 1600:2400], signals[5, 1600:2400], signals[0, 3000] = 7, 30 * signals[5, 1600:2400], np.nan
    file = write("a_raw.fif", replace(recording, signals=signals))
    _, output = cli("live", bci.path, "--replay", file, "--seconds", "24", "-o", "out.jsonl")
    assert all(words in output for words in ("C3 (flat)", "P8 (noisy)", "Samples are missing at 18.8 s"))
    bad = {line["time"]: line["bad_channels"] for line in lines_of("out.jsonl")}
    assert (bad[9], bad[13], bad[23]) == ({}, {"C3": "flat", "P8": "noisy"}, {})


def breaks_in_a_stream_of_250_hz(real_rate, jitter):
    """Give the monitor 8,000 timestamps in chunks of 100, with a pause of 3 s before sample 2,500."""
    samples, monitor = np.arange(8000), lsl._TimestampMonitor(250, "It")
    stamps = samples / real_rate + np.random.default_rng(0).uniform(0, jitter, len(samples)) + 3 * (samples >= 2500)
    return [first + int(place) for first in samples[::100] for place in monitor.breaks(stamps[first : first + 100])]


@pytest.mark.parametrize("real_rate", [250, 256])
def test_timestamps_show_a_gap_but_not_jitter_or_a_rate_that_is_nearly_right(caplog, real_rate):
    assert breaks_in_a_stream_of_250_hz(real_rate, jitter=0.2) == [0, 2500]
    (message,) = caplog.messages
    assert float(re.search(r"a gap of ([\d.]+) s", message)[1]) == pytest.approx(3, abs=0.2)


@pytest.mark.parametrize("jitter", [0, 0.2])
@pytest.mark.parametrize("real_rate", [125, 230, 270, 500])
def test_a_wrong_rate_is_measured_and_reported_once(caplog, real_rate, jitter):
    breaks_in_a_stream_of_250_hz(real_rate, jitter)
    (measured,) = re.findall(r"sends (\d+) samples a second, not 250\.", caplog.text)
    # The rate is taken from 5,000 samples. Jitter changes the measured duration on each side of the pause.
    assert int(measured) == pytest.approx(real_rate, rel=2 * jitter / (5000 / real_rate))


def test_a_model_that_is_too_slow_for_a_long_step_skips_too():
    backlog = _Backlog(step=1.0)
    for number in range(64):
        backlog.update_load(2.0 if number % 16 == 15 else 0.0, 1 / 16)
    backlog.check(4.0)
    assert backlog.is_skipping


def test_the_panel_has_a_bar_per_class_and_no_stale_ones(monkeypatch):
    console = Console(width=100, force_terminal=True, color_system=None)
    panel = live_display._Panel(console, DecisionSettings())
    decision = Decision(3, {"[red]left": 0.75, "right": 0.25}, "[red]left", 0.1, "[red]left")
    panel.show(DecisionReport(decision, 0.004, None, 0, Quality(12, {"C3": "flat"})))

    def drawn():
        with console.capture() as capture:
            console.print(panel)
        return capture.get().splitlines()

    left, right, _, signal, status = drawn()
    assert (left.startswith("[red]left"), left.count("━"), right.count("━")) == (True, 30, 10)
    assert ("C3 flat" in signal, "4 ms" in status) == (True, True)
    later = time.monotonic() + 5
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert drawn() == ["No decision for 5 s. Ctrl-C stops."]


@pytest.fixture
def on_lsl(bci):
    """A function that runs `mibench live` beside a script of headset.py, and returns the exit status and the output."""
    as_root = [] if os.name != "posix" or os.geteuid() == 0 else ["--map-root-user"]
    namespace = ["unshare", "--net", *as_root, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    try:
        subprocess.run([*namespace, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError) as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no network namespace can be made: {error}")

    def run(script, *arguments, recording=None):
        recording = recording or short_recording()
        np.savez("signal.npz", signals=recording.signals, sfreq=recording.sfreq, names=recording.ch_names)
        live = [*COMMAND, "live", str(bci.path), "-o", "out.jsonl", *arguments]
        done = subprocess.run(
            [*namespace, sys.executable, HEADSET, script, *live], capture_output=True, text=True, timeout=200
        )
        return done.returncode, done.stdout + done.stderr[-2000:]

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "keys"), [("described", []), ("bare", ["dataset.channel_names=[Fp1,Fp2,C3,C4,P7,P8,O1,O2]"])]
)
def test_a_recording_through_an_outlet_gives_the_answers_of_sliding(on_lsl, bci, script, keys):
    recording = short_recording(sfreq=250)
    status, output = on_lsl(script, "--seconds", "20", *keys, recording=recording)
    assert (status, "are read as V" in output) == (0, script == "bare"), output
    assert_match_sliding(lines_of("out.jsonl"), bci, write("a_raw.fif", recording))
    assert "others: []" in output


@pytest.mark.slow
def test_it_goes_on_after_a_stall_a_restart_and_a_hung_program(on_lsl):
    status, output = on_lsl("troubled")
    assert (status, output.count("Reading 'Headset'")) == (0, 3), output
    assert all(words in output for words in ("has stalled", "a gap of 9.0 s", "is gone", "Wrote 196 decisions"))
    # Each of the four stretches of 5 s has to fill a window of its own.
    assert [line["time"] for line in lines_of("out.jsonl")] == [5 * n + k / 16 for n in range(4) for k in range(32, 81)]


@pytest.mark.slow
def test_decisions_are_published_when_asked_for(on_lsl):
    status, output = on_lsl("listening", "--outlet")
    assert (status, "Anyone on the network" in output) == (0, True), output
    heard = json.loads(Path("heard.json").read_text())
    assert heard["labels"] == ["p_left_hand", "p_right_hand", "idle", "command"]
    sent = [[*line["probabilities"].values(), line["idle"]] for line in lines_of("out.jsonl")]
    np.testing.assert_allclose(np.array(heard["samples"])[:, :3], sent, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "arguments", "words"),
    [
        ("two", [], "--stream NAME"),
        ("two", ["--stream", "Headst", "--wait", "2"], "Did you mean 'Headset'?"),
        ("bare", [], "dataset.channel_names"),
    ],
)
def test_an_ambiguous_misspelt_or_unlabelled_stream_is_refused_with_the_fix(on_lsl, script, arguments, words):
    status, output = on_lsl(script, *arguments)
    assert (status, words in output, Path("out.jsonl").exists()) == (2, True, False), output


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--network"]])
def test_it_searches_other_machines_only_with_the_network_flag(on_lsl, flags):
    status, output = on_lsl("none", "--wait", "1", *flags)
    assert (status, "No LSL stream" in output) == (2, True)
    assert ("packets with no route: 0" in output) == (not flags), output
