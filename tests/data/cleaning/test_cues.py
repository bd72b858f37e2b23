import mne
import numpy as np
import pytest
from scipy.io import loadmat, savemat

from mibench.core.errors import InputError
from mibench.data.cleaning.class_map import ClassMap
from tests.data import writers as w
from tests.data.reading import assert_same_trials, dropped, events_of, notes_of, read_all, read_one, remarks_on

S = w.make_sample(names=("C3", "Cz", "C4"))
SMALL = {"left_hand": 1, "right_hand": 2}


def read_line(folder, pulses, classes=None):
    """Write and read a trigger channel that is the bitwise OR of (first sample, last sample, bits) pulses."""
    line = np.zeros(len(S.times), int)
    for first, last, bits in pulses:
        line[first:last] |= bits
    np.savez(folder / "a.npz", data=np.vstack([S.signals, line]), sfreq=250, ch_names=[*S.names, "Trigger"])
    return read_one(folder, classes)


@pytest.mark.parametrize(
    ("pulses", "events"),
    [
        ([(100, 120, 1), (101, 120, 2)], [(100, "3")]),
        ([(100, 121, 2), (100, 120, 1)], [(100, "3")]),
        ([(100, 200, 1), (199, 300, 2)], [(100, "1"), (199, "2")]),
        ([(100, 120, 1), (101, 120, 2), (102, 120, 4), (500, 520, 1)], [(100, "7"), (500, "1")]),
        ([(100, 101, 1), (101, 102, 3), (500, 501, 2)], [(100, "1"), (101, "3"), (500, "2")]),
        ([(100, 120, 1), (300, 301, 2)], [(100, "1"), (300, "2")]),
        ([(100, 900, 1), (300, 350, 256)], [(100, "1"), (300, "256")]),
        ([(100, 200, 256), (150, 160, 2), (400, 410, 3)], [(100, "256"), (150, "2"), (400, "3")]),
        ([(100, 300, 2), (200, 400, 512), (250, 260, 256)], [(100, "2"), (200, "512"), (250, "256")]),
        (
            [(100, 200, 768), (200, 300, 769), (500, 600, 768), (600, 700, 770)],
            [(100, "768"), (200, "769"), (500, "768"), (600, "770")],
        ),
        (
            [(100, 200, 1), (200, 300, 3), (300, 400, 2), (400, 500, 1)],
            [(100, "1"), (200, "3"), (300, "2"), (400, "1")],
        ),
    ],
    ids=[
        *("rises slowly", "falls slowly", "changes slowly", "three steps", "pulses of a sample", "a lone short pulse"),
        *("a button over a code", "a code under a button", "two buttons", "codes in steps", "small codes in steps"),
    ],
)
def test_trigger_lines(tmp_path, pulses, events):
    assert events_of(read_line(tmp_path, pulses)) == events


def test_classes_that_name_the_stored_values_still_get_them(tmp_path):
    pulses = [(100, 900, 768), (300, 400, 1), (1000, 1900, 768), (1300, 1400, 2)]
    for classes in ([769, 770], [1, 2]):
        assert [cue.onset for cue in read_line(tmp_path, pulses, classes).cues] == [1.2, 5.2]


@pytest.mark.parametrize("codes", [(1, 2, 3), (2, 4, 6), (3, 4, 7)])
def test_a_code_for_rest_that_is_made_of_the_classes_bits(tmp_path, codes):
    held = [codes[2], codes[0], codes[2], codes[1]] * 2
    pulses = [(100 + 600 * number, 700 + 600 * number, code) for number, code in enumerate(held)]
    cues = read_line(tmp_path, pulses, list(codes[:2])).cues
    assert [(round(cue.onset * 250), int(cue.label)) for cue in cues] == [(at, code) for at, _, code in pulses[1::2]]


def test_other_streams_beside_the_markers(tmp_path):
    answers = np.random.default_rng(0).integers(769, 771, 22).repeat(16)[:, None].astype(float)
    decoder = ("Decoder", "Control", 16, ["class"], 5000 + np.arange(352) / 16, answers)
    state = ("State", "Markers", 5, ["code"], 5000 + S.times[::50], np.roll(S.codes(1000), -10)[::50, None])
    w.write_xdf(tmp_path / "a.xdf", [w.xdf_streams(S)[1], decoder, state])
    assert [(round(cue.onset), cue.label) for cue in read_one(tmp_path, w.BY_CODE).cues] == [
        (at // 250, c) for at, c in S.cues
    ]


@pytest.mark.parametrize("form", ["xdf", "csv"])
def test_zero_is_a_class_among_blanks_or_frames(tmp_path, form):
    texts = {at: str(w.CLASSES.index(label)) for at, label in S.cues}
    if form == "xdf":
        rows = sorted({*range(0, len(S.times), 10), *texts})
        markers = ("Game", "Markers", 0, None, 5000 + S.times[rows], [texts.get(row, "frame") for row in rows])
        w.write_xdf(tmp_path / "a.xdf", [("Amp", "EEG", 250, S.names, 5000 + S.times, S.signals.T), markers])
    else:
        column = {"marker": [texts.get(row, "") for row in range(len(S.times))]}
        w.write_text(
            tmp_path / "a.csv", w.columns_text({"time": S.times} | dict(zip(S.names, S.signals, strict=True)) | column)
        )
    assert_same_trials(read_one(tmp_path, {"left_hand": 0, "right_hand": 1}), S)


def test_missing_rows_under_a_label_start_no_trial(tmp_path):
    signals = np.where(np.abs(S.times - 7) < 0.1, np.nan, S.signals)
    columns = dict(zip(S.names, signals, strict=True)) | {"label": S.codes(1000)}
    w.write_text(tmp_path / "a.csv", "# labels: 769=left 770=right\n" + w.columns_text(columns))
    assert dropped(tmp_path, w.BY_CODE, sfreq=250) == {2: "has missing samples"}


@pytest.mark.parametrize(
    "columns",
    [
        {"start": [0, 5, 10, 15], "onset": [at / 250 for at, _ in S.cues]},
        {"latency": [at / 250 for at, _ in S.cues]},
        {"timestamp": [1.7e9] * 4, "sample": [at for at, _ in S.cues]},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_a_sidecars_times(tmp_path, columns):
    w.write_edf(tmp_path / "a.edf", S, annotate=False)
    w.write_text(tmp_path / "a_events.csv", w.columns_text(columns | {"side": [1, 2, 1, 2], "trial": [1, 2, 3, 4]}))
    assert_same_trials(read_one(tmp_path, SMALL), S)


@pytest.mark.parametrize("text", ["# MNE-Annotations\n# onset, duration, description\n", "she sneezed twice\n"])
def test_an_annotations_file_without_events_does_not_make_the_recording_unreadable(tmp_path, text):
    w.write_edf(tmp_path / "a.edf", S)
    w.write_text(tmp_path / "a_annotations.txt", text)
    assert_same_trials(read_one(tmp_path), S)


@pytest.mark.parametrize("kind", ["Markers", "Events", "", "stim"])
@pytest.mark.parametrize("declared", [0, 1, 100, 250])
@pytest.mark.parametrize("is_line", [False, True])
def test_marker_streams_whatever_they_declare(tmp_path, kind, declared, is_line):
    # Each class is cued twice in a row.
    sample = S.but(cues=[(at, w.CLASSES[number > 1]) for number, (at, _) in enumerate(S.cues)])
    codes = sample.codes(50 if is_line else 1)
    rows = np.arange(len(codes)) if is_line else np.flatnonzero(codes)
    markers = ("Cues", kind, declared, ["code"], 5000 + S.times[rows], codes[rows, None])
    w.write_xdf(tmp_path / "a.xdf", [("Amp", "EEG", 250, S.names, 5000 + S.times, S.signals.T), markers])
    assert_same_trials(read_one(tmp_path, w.BY_CODE), sample)


def test_a_label_that_is_sent_all_the_time_is_one_cue(tmp_path):
    texts = np.array(["", *w.CLASSES])[np.maximum(S.codes(1000) - 768, 0).astype(int)].tolist()
    streams = [w.xdf_streams(S)[1], ("State", "Markers", 0, None, 5000 + S.times, texts)]
    assert_same_trials(read_one(w.write_xdf(tmp_path / "a.xdf", streams)), S)


def test_a_stream_of_gaze_is_no_source_of_events(tmp_path):
    gaze = ("Eyes", "Gaze", 0, ["x"], 5000 + S.times[::5], S.signals[0, ::5, None])
    assert len(read_one(w.write_xdf(tmp_path / "a.xdf", [*w.xdf_streams(S), gaze])).events) == 4


@pytest.mark.parametrize("cell", ["{}:33282", "5|{}", "{} 5", "[{}]", "[5, {}]", "{}+5"])
def test_several_codes_in_a_cell(tmp_path, cell):
    markers = [f'"{cell.format(int(code))}"' if code else "" for code in S.codes()]
    w.write_text(tmp_path / "a.csv", w.columns_text(dict(zip(S.names, S.signals, strict=True)) | {"marker": markers}))
    assert_same_trials(read_one(tmp_path, w.BY_CODE, sfreq=250), S)
    as_stored = {name: cell.format(code) for name, code in w.CODES.items()}
    assert_same_trials(read_one(tmp_path, as_stored, sfreq=250), S)


def test_openvibe_events_have_their_own_dates(tmp_path):
    ids, dates = [""] * len(S.times), [""] * len(S.times)
    for at, label in S.cues:
        ids[at - 20], dates[at - 20] = f"786:{w.CODES[label]}", f"{(at - 20) / 250}:{at / 250}"
    ids[1500], dates[1500], ids[1600], dates[1600] = "33538", "6.0", "33537", "6.4"
    columns = {"Time:250Hz": S.times, "Epoch": np.arange(len(ids)) // 32} | dict(zip(S.names, S.signals, strict=True))
    w.write_text(
        tmp_path / "a.csv", w.columns_text(columns | {"Event Id": ids, "Event Date": dates, "Event Duration": dates})
    )
    recording = read_one(tmp_path, w.BY_CODE)
    assert [round(cue.onset * 250) for cue in recording.cues] == [at for at, _ in S.cues]
    assert {event.name for event in recording.events} == {"769", "770", "786", "33537", "33538"}
    assert np.flatnonzero(np.isnan(recording.signals[0])).tolist() == list(range(1500, 1600))


@pytest.mark.parametrize("first_row", ["0.5,n/a,start", "0.5,,start", "n/a,n/a,start", "0.5,0,boundary"])
def test_text_in_a_sidecars_first_row_is_no_header(tmp_path, first_row):
    w.write_edf(tmp_path / "a.edf", S, annotate=False)
    rows = "".join(f"{at / 250},n/a,{w.CODES[label]}\n" for at, label in S.cues)
    w.write_text(tmp_path / "a_events.csv", f"onset,duration,value\n{first_row}\n{rows}")
    assert_same_trials(read_one(tmp_path, w.BY_CODE), S)


def with_columns(folder, **columns):
    w.write_edf(folder / "a.edf", S, annotate=False)
    w.write_text(folder / "a_events.csv", w.columns_text({"onset": [at / 250 for at, _ in S.cues]} | columns))


def test_several_columns_that_fit_the_classes_need_dataset_events(tmp_path):
    with_columns(tmp_path, trial_type=["imagery"] * 4, block=[1, 1, 2, 2], hand=[1, 2, 1, 2])
    with pytest.raises(InputError, match=r"dataset\.events to one of: block, hand"):
        read_all(tmp_path, SMALL)
    assert_same_trials(read_one(tmp_path, SMALL, events="hand"), S)
    assert "block, hand" in notes_of(read_one(tmp_path, None))


def test_dataset_events_names_a_sidecars_column_beside_arrays(tmp_path):
    np.savez(tmp_path / "a.npz", data=S.signals, sfreq=250, ch_names=S.names)
    w.write_events(tmp_path / "a_events.tsv", S)
    assert_same_trials(read_one(tmp_path, w.BY_CODE, events="value"), S)


def test_columns_that_agree_give_no_doubt_and_a_usual_name_has_priority(tmp_path):
    with_columns(tmp_path, side=[1, 2, 1, 2], hand=[1, 2, 1, 2])
    assert read_one(tmp_path, SMALL).doubts == ()
    with_columns(tmp_path, block=[1, 1, 2, 2], value=[1, 2, 1, 2])
    recording = read_one(tmp_path, SMALL)
    assert_same_trials(recording, S)
    assert [(code, "block" in text) for code, text in recording.doubts] == [("guessed_events", True)]


def test_a_file_of_one_class_does_not_take_another_column(tmp_path):
    with_columns(tmp_path, value=[1, 1, 1, 1], block=[1, 1, 2, 2])
    assert {cue.label for cue in read_one(tmp_path, SMALL).cues} == {"left_hand"}


def test_several_variables_that_fit_are_offered(tmp_path):
    variables = {"Data": S.trials, "fs": 250, "side": [1, 2, 1, 2], "half": [1, 1, 2, 2]}
    savemat(tmp_path / "a.mat", variables)
    for classes in (None, SMALL):
        with pytest.raises(InputError, match=r"dataset\.events to one of: side, half"):
            read_all(tmp_path, classes)
    assert [cue.label for cue in read_one(tmp_path, SMALL, events="side").cues] == S.labels
    savemat(tmp_path / "a.mat", variables | {"label": [1, 2, 3, 4, 5, 6, 7]})
    with pytest.raises(InputError, match=r"could be the labels: side \(4,\), half"):
        read_all(tmp_path, None)


def test_two_classes_at_one_moment_give_no_trial(tmp_path):
    w.write_edf(tmp_path / "a.edf", S.but(cues=[*S.cues, (S.cues[3][0], "left_hand")]))
    assert dropped(tmp_path) == dict.fromkeys((4, 5), "is cued as two classes at once")


def test_a_cue_that_bounces_gives_one_trial(tmp_path):
    w.write_edf(tmp_path / "a.edf", S.but(cues=[*S.cues, (S.cues[3][0] + 3, "right_hand")]))
    assert dropped(tmp_path) == {5: "repeats the cue just before it"}


@pytest.mark.parametrize(("factor", "codes"), [(1, []), (4, ["guessed_events"])])
def test_a_sidecars_samples_are_checked_against_its_times(tmp_path, factor, codes):
    with_columns(tmp_path, sample=[factor * at for at, _ in S.cues], label=S.labels)
    assert [code for code, _ in read_one(tmp_path).doubts] == codes


def write_set(path, epochs, **fields):
    """Write EEGLAB epochs that start at -1 s. Each of `epochs` is a list of (event, milliseconds)."""
    info = mne.create_info(list(S.names), 250, "eeg")
    mne.EpochsArray(S.trials * 1e-6, info, tmin=-1, verbose="error").export(path, verbose="error")
    stored = {name: value for name, value in loadmat(path).items() if name[0] != "_"}
    events = [
        (name, number * 1000 + 251 + at / 4, 0.0, number + 1.0) for number, one in enumerate(epochs) for name, at in one
    ]
    stored["event"] = np.array(events, [(name, object) for name in ("type", "latency", "duration", "epoch")])
    stored["epoch"] = np.empty(len(epochs), [(name, object) for name in ("event", "eventtype", "eventlatency")])
    for number, one in enumerate(epochs):
        names, times = zip(*one, strict=True)
        stored["epoch"][number] = (np.arange(len(one)) + 1.0, np.array(names, object), np.array(times, object))
    savemat(path, stored | fields)


def test_an_epoch_is_labelled_by_its_event_at_time_0(tmp_path):
    epochs = [
        [("left_hand", 0.0), ("right_hand", 2500.0)],
        [("left_hand", -800.0), ("right_hand", 0.0), ("button", 900.0)],
        [("beep", 0.0), ("left_hand", 0.0)],
        [("right_hand", 0.0)],
    ]
    write_set(tmp_path / "a.set", epochs, reject={"rejmanual": [0, 0, 0, 1], "rejjp": np.empty(0)})
    assert_same_trials(read_one(tmp_path), S)
    assert dropped(tmp_path) == {4: "is marked as rejected"}


def test_epochs_that_are_locked_to_a_trials_start_say_so(tmp_path):
    write_set(tmp_path / "a.set", [[("start", 0.0), (label, 2000.0)] for label in S.labels])
    recording = read_one(tmp_path)
    assert_same_trials(recording, S)
    assert [doubt.code for doubt in recording.doubts] == ["unplaced_cue"]
    assert read_one(tmp_path, epoch_start=-3).doubts == ()


def test_tags_and_metadata_of_mne_epochs(tmp_path):
    import pandas as pd

    ids = {"left_hand/hit": 1, "right_hand/hit": 2, "left_hand/miss": 3}
    events, metadata = np.c_[np.arange(4) * 2000, [0] * 4, [1, 2, 3, 2]], pd.DataFrame({"mood": list("abba")})
    epochs = mne.EpochsArray(
        S.trials * 1e-6, w.to_raw(S).info, events, event_id=ids, metadata=metadata, verbose="error"
    )
    epochs.save(tmp_path / "a-epo.fif", verbose="error")
    assert_same_trials(read_one(tmp_path), S)
    assert [cue.label for cue in read_one(tmp_path, None, events="mood").cues] == list("abba")


@pytest.mark.parametrize(
    ("wanted", "near", "far"),
    [
        (
            "left_hand",
            ["lefthand", "left_hnad", "Left hand 2", "cue/left_hand", "left_han"],
            ["left_foot", "left_hand_end", "left"],
        ),
        ("class_1", ["class1"], ["class_3", "class_11"]),
        ("T1", ["T1/x"], ["T0", "T11"]),
        (769, ["code 769"], ["768", "7690"]),
    ],
)
def test_events_that_nearly_match_a_class(wanted, near, far):
    classes = ClassMap({"one": wanted, "other": "zzz"})
    assert [event for event in near + far if classes.near_misses({event: 1})] == near


def test_a_near_miss_is_reported(tmp_path):
    w.write_edf(tmp_path / "a.edf", S.but(cues=[*S.cues[:3], (S.cues[3][0], "rigth_hand")]))
    assert "'rigth_hand' (1) for right_hand" in " ".join(remarks_on(tmp_path).notes)
