"""A simulated headset, which plays `signal.npz` on LSL while a command runs: headset.py SCRIPT COMMAND...

SCRIPT names one of the functions below. The program must run in a network namespace of its own.
"""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pylsl

assert len(Path("/proc/net/route").read_text().splitlines()) <= 1, "this network has a way out"

FILE = np.load("signal.npz")
SIGNALS, RATE, NAMES = FILE["signals"].astype(float), float(FILE["sfreq"]), FILE["names"].tolist()


def outlet(name="Headset", is_described=True):
    """Open an LSL outlet for the signal.

    With `is_described`, it labels its channels, and sends a counter and then the EEG in reverse order, in millivolts.
    Otherwise it sends unlabelled channels in volts.
    """
    info = pylsl.StreamInfo(name, "EEG", len(NAMES) + is_described, RATE, "double64", name)
    if is_described:
        info.set_channel_labels(["Counter", *NAMES[::-1]])
        info.set_channel_units(["", *["millivolts"] * len(NAMES)])
    return pylsl.StreamOutlet(info)


def play(to, first=0, last=None, delay=0.0, is_described=True):
    """Send the signal from `first` to `last` seconds, in uneven chunks and faster than real time."""
    to.wait_for_consumers(60)
    columns = np.arange(round(first * RATE), SIGNALS.shape[1] if last is None else round(last * RATE))
    values = np.vstack([np.arange(SIGNALS.shape[1]), SIGNALS[::-1] / 1e3]) if is_described else SIGNALS / 1e6
    for chunk in np.split(columns, np.unique(np.random.default_rng(0).integers(1, len(columns), len(columns) // 20))):
        to.push_chunk(np.ascontiguousarray(values[:, chunk].T), START + delay + chunk[-1] / RATE)
        time.sleep(len(chunk) / RATE / 8)


def wait_for_decision(until):
    """Wait until the command has written its decision for the time `until`."""
    while not (Path("out.jsonl").exists() and f'"time": {until:.1f},' in Path("out.jsonl").read_text()):
        time.sleep(0.05)


def described(is_described=True):
    KEPT.append(outlet(is_described=is_described))
    KEPT.append(pylsl.StreamOutlet(pylsl.StreamInfo("Cues", "Markers", 1, 0, "string", "cues")))
    play(KEPT[0], last=10, is_described=is_described)
    print("others:", [one.name() for one in pylsl.resolve_streams(0.8) if one.name() not in ("Headset", "Cues")])
    play(KEPT[0], first=10, is_described=is_described)


def bare():
    described(is_described=False)


def troubled():
    """Stall and leave a gap, then close and reopen the stream, and then hang while a second stream takes over."""
    first = outlet()
    play(first, 0, 5)
    wait_for_decision(5)
    time.sleep(2)
    play(first, 5, 10, delay=9)
    wait_for_decision(10)
    del first
    KEPT.append(outlet())
    play(KEPT[0], 10, 15)
    wait_for_decision(15)
    KEPT.append(outlet())
    play(KEPT[1], 15, 20)
    wait_for_decision(20)
    COMMAND.terminate()


def listening():
    """Play 5 s of signal, and save what the command publishes to heard.json."""
    while not (found := pylsl.resolve_byprop("name", "mibench", timeout=2)):
        pass
    inlet, samples = pylsl.StreamInlet(found[0]), []
    inlet.open_stream()
    KEPT.append(outlet())
    play(KEPT[0], 0, 5)
    while len(samples) < 49:
        samples += inlet.pull_chunk(0.2)[0]
    Path("heard.json").write_text(json.dumps({"labels": inlet.info().get_channel_labels(), "samples": samples}))
    wait_for_decision(5)
    COMMAND.terminate()


def two():
    KEPT.extend([outlet(), outlet("Amplifier")])


def none():
    """No LSL is opened here, so every packet is the command's."""


def count_unroutable_packets():
    """Return the number of packets that had no route. In this namespace, that is every packet for another machine."""
    names, values = (line.split() for line in Path("/proc/net/snmp").read_text().splitlines()[:2])
    return values[names.index("OutNoRoutes")]


START, KEPT, COMMAND = time.monotonic(), [], subprocess.Popen(sys.argv[2:], stderr=subprocess.STDOUT)
threading.Thread(target=globals()[sys.argv[1]], daemon=True).start()
try:
    status = COMMAND.wait(150)
finally:
    COMMAND.kill()
print("packets with no route:", count_unroutable_packets(), flush=True)
os._exit(status)
