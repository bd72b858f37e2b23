"""Real files in the makers' own formats, each against a reading that does not use mibench's way of reading it."""

import re
import struct
from collections import Counter

import mne
import numpy as np
import pytest
from scipy.io import loadmat

from mibench.core.errors import InputError
from mibench.data.readers.contents import Hints
from mibench.data.readers.formats import format_of, read_file
from tests.data.reading import events_of, read_one


@pytest.fixture
def makers(real_data):
    return real_data / "makers"


def as_stored(path):
    (contents,) = read_file(path, format_of(path), Hints())
    return contents


def listed(path, name):
    """Return the rows of a list in one of Curry's text files."""
    return re.search(rf"^{name} START_LIST.*\n((?s:.*?)){name} END_LIST", path.read_text(), re.MULTILINE)[
        1
    ].splitlines()


def test_ant_equals_its_brainvision_export(makers):
    header = (makers / "ant/test_CA_208.vhdr").read_text()
    names, steps = zip(*re.findall(r"^Ch\d+=([^,]*),[^,]*,([^,\s]*)", header, re.MULTILINE), strict=True)
    exported = np.fromfile(makers / "ant/test_CA_208.eeg", "<f4").reshape(-1, len(names)).T
    contents = as_stored(makers / "ant/test_CA_208.cnt")
    assert (contents.names, contents.sfreq) == (list(names), 1000)
    np.testing.assert_allclose(contents.signals, exported * np.array(steps, float)[:, None], atol=0.01)
    for suffix in ("cnt", "vhdr"):
        recording = read_one(makers / f"ant/test_CA_208.{suffix}", None)
        assert len(recording.ch_names) == 63
        assert [at for at, _ in events_of(recording)] == pytest.approx([0, 4022], abs=1)
        assert [reason for _, _, reason in recording.bad_spans] == ["spans a seam between recordings"]


def test_currys_continuous_file(makers):
    header, stored = makers / "curry/Float.cdt.dpo", np.fromfile(makers / "curry/Float.cdt", "<f4").reshape(-1, 32).T
    recording = read_one(makers / "curry/Float.cdt", None)
    assert (as_stored(makers / "curry/Float.cdt").names[:31], recording.sfreq) == (listed(header, "LABELS"), 250)
    np.testing.assert_allclose(recording.signals, stored[:31], atol=1e-4)
    rows = [row.split() for row in listed(makers / "curry/Float.cdt.ceo", "NUMBER_LIST")]
    assert events_of(recording) == [(int(at), code.replace("700010", "Impedance Check")) for at, _, code, *_ in rows]


def test_currys_epochs(makers):
    stored = np.fromfile(makers / "curry/Legacy.dat", "<f4").reshape(16, 251, 32).swapaxes(1, 2)
    recording = read_one(makers / "curry/Legacy.dat", None)
    assert (recording.sfreq, recording.tmin, list(recording.spare_eog)) == (250, -0.5, ["VEOG"])
    assert [cue.label for cue in recording.cues] == listed(makers / "curry/Legacy.dap", "EPOCH_LABELS")
    np.testing.assert_allclose(recording.signals, stored[:, :31], atol=1e-4)


def test_currys_compressed_file_is_refused_as_that(makers):
    with pytest.raises(InputError, match=r"is compressed.* raw floats"):
        read_one(makers / "curry/Compressed.cdt", None)


def test_eeglabs_sample_has_its_conditions_in_a_field(makers):
    stored = loadmat(makers / "eeglab/eeglab_data.set", simplify_cells=True)
    stored = stored.get("EEG", stored)
    is_eeg = ["EOG" not in channel["labels"] for channel in stored["chanlocs"]]
    recording = read_one(makers / "eeglab", [1, 2], events="position")
    signals = np.fromfile(makers / "eeglab/eeglab_data.fdt", "<f4").reshape(-1, 32).T
    np.testing.assert_allclose(recording.signals, signals[is_eeg], atol=1e-4)
    squares = [event for event in stored["event"] if event["type"] == "square"]
    assert events_of(recording) == [(round(event["latency"] - 1), str(event["position"])) for event in squares]
    assert (recording.sfreq, Counter(cue.label for cue in recording.cues)) == (128, {"1": 40, "2": 40})


def test_egis_paused_recording(makers):
    import mffpy

    (path,) = (makers / "egi").iterdir()
    reader, contents, recording = mffpy.Reader(str(path)), as_stored(path), read_one(path, None)
    is_recorded = np.zeros(contents.signals.shape[1], bool)
    for epoch in reader.epochs:
        signals, start = reader.get_physical_samples_from_epoch(epoch)["EEG"][0], round(epoch.t0 * 250)
        np.testing.assert_allclose(contents.signals[:, start : start + signals.shape[1]], signals, rtol=1e-5)
        is_recorded[start : start + signals.shape[1]] = signals.any(axis=0)  # Net Station writes zeros before a pause.
    is_recorded[-30:] = True  # Those at the very end are not looked for.
    assert np.array_equal(np.isfinite(recording.signals).any(axis=0), is_recorded)
    assert (recording.sfreq, recording.ch_names) == (250, (*(f"E{n}" for n in range(1, 257)), "VREF"))
    events = mffpy.XML.from_file(str(next(path.glob("Events*")))).events
    expected = [(round((one["beginTime"] - reader.startdatetime).total_seconds() * 250), one["code"]) for one in events]
    assert {event for event in events_of(recording) if event[1] != "BAD_ACQ_SKIP"} == set(expected)


def neuroscan(path, width, n_samples):
    """Return the names, the signals in µV and each stimulus's (sample, code), by Neuroscan's published header."""
    data = path.read_bytes()
    (count,), (table,) = struct.unpack_from("<H", data, 370), struct.unpack_from("<i", data, 886)
    start, channels = 900 + 75 * count, [data[900 + 75 * n :][:75] for n in range(count)]
    baseline, sensitivity, calibration = np.array([struct.unpack("<47xh10xf8xf", one) for one in channels]).T[..., None]
    digital = np.frombuffer(data, f"<i{width}", count * n_samples, start).reshape(-1, count).T
    rows = struct.iter_unpack("<H2xi11x", data[table + 9 :][: struct.unpack_from("<i", data, table + 1)[0]])
    events = [((at - start) // (width * count), str(code)) for code, at in rows if code]
    names = [one[:10].split(b"\0")[0].decode() for one in channels]
    return (
        names,
        (digital - baseline) * sensitivity * calibration / 204.8,
        [one for one in events if one[0] < n_samples],
    )


@pytest.mark.parametrize(
    ("name", "width", "n_samples", "rate"), [("scan41_short", 2, 3070, 400), ("events_32bit", 4, 90_000, 1000)]
)
def test_neuroscan(makers, name, width, n_samples, rate):
    """The second file was cut short. What lies between its samples and its table of events is no signal."""
    names, signals, events = neuroscan(makers / f"neuroscan/{name}.cnt", width, n_samples)
    contents = as_stored(makers / f"neuroscan/{name}.cnt")
    assert (contents.names, contents.sfreq) == (names, rate)
    np.testing.assert_allclose(contents.signals, signals, rtol=1e-5)
    # An event's position is where its sample ends, as MNE and EEGLAB take it.
    found = [(round(mark.onset * rate) + 1, mark.name) for mark in contents.events["annotations"]]
    assert [event for event in found if event[1].isdecimal() and event[1] != "0"] == events


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("version", ["v7", "v73"])
def test_fieldtrips_files_equal_mnes_reading_and_the_recording_that_they_were_cut_from(makers, version):
    names, signals, events = neuroscan(makers / "neuroscan/scan41_short.cnt", 2, 3070)
    raw, epoched = (as_stored(makers / f"fieldtrip/{kind}_{version}.mat") for kind in ("raw", "epoched"))
    theirs = mne.read_epochs_fieldtrip(makers / f"fieldtrip/epoched_{version}.mat", None)
    assert (epoched.names, epoched.sfreq, epoched.tmin) == (theirs.ch_names, 400, pytest.approx(theirs.tmin))
    assert (raw.names, raw.sfreq, epoched.signals.shape) == (theirs.ch_names, 400, (3, 125, 8))
    np.testing.assert_allclose(epoched.signals, theirs.get_data())
    np.testing.assert_allclose(raw.signals, signals[list(map(names.index, raw.names)), :2001], atol=1e-3)
    assert events_of(read_one(makers / f"fieldtrip/epoched_{version}.mat", None)) == events[:3]
