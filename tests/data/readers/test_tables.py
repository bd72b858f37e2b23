import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.core.errors import InputError
from mibench.data.readers.tables.timestamps import fit_timing
from mibench.data.recordings import Recordings
from tests.data import writers as w
from tests.data.reading import assert_same_trials, notes_of, read_all, read_one

S = w.make_sample(n_trials=2, names=("C3", "Cz", "T7"))
TEXT = w.table_text(S)
HEADER, BODY = TEXT.split("\n", 1)
SAVED_AS = {
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 with no mark": TEXT.encode("utf-16-le"),
    "byte-order mark and CRLF": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "cp1252 units": ("time,C3 (µV),Cz (µV),T7 (µV),marker\n" + BODY).encode("cp1252"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', TEXT),
    "spaces": TEXT.replace(",", "  "),
    "titles and blank rows": "Study 12,,,,\nExported,2024,,,\n,,,,\n" + TEXT.replace("\n", "\n\n", 40),
    "a row of units": f"{HEADER}\ns,uV,uV,uV,\n{BODY}",
    "dashes for units": f"{HEADER}\n-,-,-,-,-\n{BODY}",
    "a spreadsheet error": TEXT.replace("\n0.0080,", "\n#DIV/0!,"),
    "padded markers": TEXT.replace("_hand", "_hand\0"),
    "a commented header": "# " + TEXT,
    "capitals": TEXT.upper(),
    "spellings": "Time (s),EEG C3-REF,cz.,T3,Event\n" + BODY.replace("left_hand", " Left Hand"),
    "an index": f",{HEADER}\n" + "".join(f"{row},{line}\n" for row, line in enumerate(BODY.splitlines())),
    "markers only where they occur": TEXT.replace(",\n", "\n"),
    "a repeated header": TEXT.replace("\n2.0000,", f"\n{HEADER}\n2.0000,"),
    "a cut last line": TEXT + "12.0000,3",
    "milliseconds": w.table_text(S, times=1.7e12 + 1e3 * S.times),
    "whole seconds": w.table_text(S, times=np.floor(S.times + 0.3)),
    "bursts": w.table_text(S, times=np.ceil(S.times * 10) / 10),
    "dates": re.sub(r"(?m)^(\d+)\.", lambda m: f"2024-03-01T10:00:{int(m[1]):02}.", TEXT),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_gives_the_same_trials_however_it_was_saved(tmp_path, way):
    data = SAVED_AS[way]
    (tmp_path / "a.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    assert_same_trials(read_one(tmp_path), S)


def test_a_table_with_no_header(tmp_path):
    assert_same_trials(read_one(w.write_text(tmp_path / "a.csv", BODY), channel_names=["C3", "Cz", "T7"]), S)


def test_a_missing_rate_asks_for_dataset_sfreq(tmp_path):
    path = w.write_text(tmp_path / "a.csv", re.sub(r"(?m)^[^,\n]*,", "", TEXT))
    with pytest.raises(InputError, match=r"dataset\.sfreq"):
        read_all(path)
    assert_same_trials(read_one(path, sfreq=250), S)


@pytest.mark.parametrize(
    ("line", "message"), [("2,1,oops,3,", "line 502: 'oops' in column Cz"), ("2,1,2,3,4,5,6,7", "line 502")]
)
def test_the_error_for_a_bad_row_gives_its_line(tmp_path, line, message):
    w.write_text(tmp_path / "a.csv", re.sub(r"(?m)^2\.0000,.*", line, TEXT))
    with pytest.raises(InputError, match=message):
        read_all(tmp_path)


def test_a_label_on_every_row(tmp_path):
    labels = np.repeat([0, 1, 1, 0], 750)
    rows = np.c_[S.signals.T, labels, np.repeat([1, 2, 3, 4], 750), np.repeat([7, 8], 1500)]
    np.savetxt(tmp_path / "a.csv", rows, "%.6f", ",", header="C3,Cz,T7,label,trial,subject")
    dataset = Recordings(root=str(tmp_path), classes={"left": 0, "right": 1}, sfreq=250)
    found = {one.subject: [(cue.onset, cue.label) for cue in one.cues] for one in dataset.recordings()}
    assert found == {"7": [(0, "left"), (3, "right")], "8": [(0, "right"), (3, "left")]}
    assert dataset.trial_seconds() == 3


def test_a_trial_column_divides_a_class_that_is_marked_as_zero(tmp_path):
    rows = np.c_[S.signals.T, np.repeat([1, 0, 0, 1, 1, 1], 500), np.repeat(np.arange(6), 500)]
    np.savetxt(tmp_path / "a.csv", rows, "%.6f", ",", header="C3,Cz,T7,marker,trial")
    cues = read_one(tmp_path, {"left": 0, "right": 1}, sfreq=250).cues
    assert [cue.onset for cue in cues if cue.label == "left"] == [2, 4]
    assert [cue.onset for cue in cues if cue.label == "right"] == [0, 6, 8, 10]


def test_lost_rows_are_missing_and_later_cues_stay_in_place(tmp_path):
    lines = w.table_text(S, times=1.7e9 + S.times, markers=False).splitlines()
    w.write_text(tmp_path / "a.csv", "\n".join(lines[:1301] + lines[1401:]))
    events = "".join(f"{1.7e9 + at / 250:.3f};{label}\n" for at, label in S.cues)
    w.write_text(tmp_path / "a_markers.csv", "Timestamp;Marker\n" + events.replace(".", ","))
    recording = read_one(tmp_path)
    assert_same_trials(recording, S)
    assert np.flatnonzero(np.isnan(recording.signals[0])).tolist() == list(range(1300, 1400))
    assert "1 gap" in notes_of(recording)


def test_event_times_in_another_unit_are_refused(tmp_path):
    w.write_text(tmp_path / "a.csv", TEXT)
    w.write_text(tmp_path / "a_events.csv", "onset,label\n1000,left_hand\n6004,right_hand\n")
    with pytest.raises(InputError, match="onset_ms"):
        read_all(tmp_path)
    w.write_text(tmp_path / "a_events.csv", "onset_ms,label\n1000,left_hand\n6004,right_hand\n")
    assert_same_trials(read_one(tmp_path), S)


@pytest.mark.parametrize(
    ("header", "onsets", "durations", "trial_seconds"),
    [
        ("onset,duration", (1, 6, 10), (3, 3, 0.5), 3),
        ("onset_ms,duration", (1000, 6000, 10_000), (3, 3, 0.5), 3),
        ("onset_ms,duration", (1000, 6000, 10_000), (3000, 3000, 500), 4),
        ("onset_ms,duration", (1000, 6000, 10_000), (3, np.inf, 0.5), 4),
        ("onset_ms,duration_ms", (1000, 6000, 10_000), (3000, 3000, 500), 4),
        ("sample,duration", (250, 1500, 2500), (3, 3, 0.5), 3),
        ("sample,duration", (250, 1500, 2500), (750, 750, 125), 4),
        ("sample,duration", (250, 1500, 2500), (2, 2, 125), 4),
        ("timestamp,duration", 1.7e12 + np.array([1000, 6000, 10_000]), (3, 3, 0.5), 3),
        ("timestamp,duration", 1.7e12 + np.array([1000, 6000, 10_000]), (3000, 3000, 500), 4),
        ("timestamp,end", 1.7e12 + np.array([1000, 6000, 10_000]), 1.7e12 + np.array([4000, 9000, 10_500]), 4),
    ],
)
def test_a_column_of_durations_has_one_unit_for_cues_and_bad_spans(tmp_path, header, onsets, durations, trial_seconds):
    w.write_text(tmp_path / "a.csv", w.table_text(S, times=1.7e9 + S.times, markers=False))
    columns = dict(zip(header.split(","), (onsets, durations), strict=True))
    w.write_text(tmp_path / "a_events.csv", w.columns_text(columns | {"label": [*w.CLASSES, "BAD_blink"]}))
    dataset = Recordings(root=str(tmp_path), classes=w.CLASSES)
    (recording,) = dataset.recordings()
    assert np.flatnonzero(np.isnan(recording.signals[0])).tolist() == list(range(2500, 2625))
    assert dataset.trial_seconds() == trial_seconds
    assert "labels last" not in " ".join(dataset.remarks().notes)
    is_guessed = header.endswith(",duration") and header != "onset,duration"
    assert ("names no unit" in notes_of(recording)) == is_guessed


def test_a_duration_of_one_sample_is_not_read_as_a_second(tmp_path):
    w.write_text(tmp_path / "a.csv", TEXT)
    w.write_text(tmp_path / "a_events.csv", "latency,duration,type\n2500,1,BAD_pop\n")
    assert np.flatnonzero(np.isnan(read_one(tmp_path).signals[0])).tolist() == [2500]


def test_openbci_offsets_keep_their_precision_and_channels_can_be_named(tmp_path):
    sample, names = w.make_sample(n_trials=2), ["FC3", "FC4", "C3", "C4", "CP3", "CP4", "Cz", "Pz"]
    path = w.write_text(tmp_path / "a.txt", w.openbci_text(sample, offset=150_000))
    assert "default sites" in notes_of(read_one(path))
    recording = read_one(path, w.BY_CODE, channel_names=names)
    assert_same_trials(recording, sample.but(signals=sample.signals + 150_000, names=names), atol=1e-6)
    assert "default sites" not in notes_of(recording)


@given(
    rate=st.sampled_from([125, 128, 160, 250, 256, 500]),
    burst=st.sampled_from([1, 4, 12, 30, 120]),
    jitter=st.sampled_from([0, 0.001, 0.01]),
    lost_seconds=st.sampled_from([0, 3, 8]),
    seed=st.integers(0, 100),
)
def test_timestamps_give_the_rate_and_only_real_gaps(rate, burst, jitter, lost_seconds, seed):
    count = 120 * 120
    rows = np.arange(count)
    stamps = 1.7e9 + (rows // burst + 1) * burst / rate + np.random.default_rng(seed).uniform(0, jitter, count)
    stamps[count // 2 :] += lost_seconds
    timing = fit_timing(stamps)
    assert timing.nominal_rate == rate
    assert (np.flatnonzero(np.diff(timing.positions) > 1) + 1).tolist() == [count // 2] * bool(lost_seconds)
    assert len(timing.clock) == pytest.approx(count + lost_seconds * rate, abs=0.05 * rate)
