"""Layouts that have a specification are read by it, and the classes are found wherever they lie. All is simulated."""

import json
import re

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from mibench.core.errors import InputError
from tests.data import struct_writers as m
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import assert_same_trials, cut_all, notes_of, read_all, read_one, remarks_on

S = w.make_sample(n_trials=8, names=("C3", "Cz", "C4", "Pz"))
NUMBERED = {"left_hand": 1, "right_hand": 2}
IS_LEFT = m.numbers_of(S) == 1
EPOCHS = np.array(m.epochs_of(S))


def saved(name="a.mat", **variables):
    savemat(name, variables, appendmat=False)
    return name


def assert_epochs(recording, order=range(8)):
    """The trials are those of `S`, from 1 s before to 4 s after their cues."""
    assert (recording.sfreq, recording.ch_names, recording.doubts) == (250, S.names, ())
    assert (recording.tmin, recording.knows_cue) == (pytest.approx(-1), True)
    assert [cue.label for cue in recording.cues] == [S.labels[number] for number in order]
    np.testing.assert_allclose(recording.signals, EPOCHS[list(order)], atol=1e-3)


@pytest.mark.parametrize(
    "struct",
    [
        m.fieldtrip(S),
        m.fieldtrip(S, fsample=None),
        m.fieldtrip(S, after=[4, 4.3, 4.1]),
        m.fieldtrip(
            S.but(signals=np.pad(S.signals, ((0, 0), (250, 0))), cues=[(a + 250, c) for a, c in S.cues]), [1, 1.2]
        ),
        m.fieldtrip(S, trial=EPOCHS, time=np.arange(-250, 1000) / 250, fsample=None, dimord="rpt_chan_time"),
        m.fieldtrip(S, trialinfo=np.c_[np.arange(1, 9), m.numbers_of(S), np.linspace(0.3, 0.9, 8)]),
        m.fieldtrip(S, trialinfo=None, condition=m.numbers_of(S)),
    ],
    ids=["plain", "no rate", "unequal ends", "unequal starts", "timelock", "columns", "own field"],
)
def test_fieldtrips_epochs(struct):
    assert_epochs(read_one(saved(clean=struct), NUMBERED))


def test_fieldtrips_epochs_equal_mnes_and_their_numbered_channels_are_no_classes():
    path = saved(data=m.fieldtrip(S.but(names=tuple("1234"))))
    with pytest.warns(RuntimeWarning), mne.use_log_level("warning"):
        ours, theirs = read_one(path, None), mne.read_epochs_fieldtrip(path, None)
    assert (list(ours.ch_names), ours.tmin) == (theirs.ch_names, theirs.tmin)
    assert [int(cue.label) for cue in ours.cues] == theirs.events[:, 2].tolist()
    np.testing.assert_allclose(ours.signals, theirs.get_data(), atol=1e-4)


def test_keys_that_guessing_needed_still_work_on_a_known_layout():
    keys = {"axes": ["trials", "channels", "samples"], "epoch_start": -1, "sfreq": 250}
    path = saved(data=m.fieldtrip(S))
    assert_epochs(read_one(path, NUMBERED, signals="data.trial", events="data.trialinfo", **keys))
    assert_epochs(read_one(saved(P_C_S=m.gtec(S)), {"left_hand": 2, "right_hand": 3}, events="P_C_S.attribute"))
    assert_epochs(read_one(saved(data=m.fieldtrip(S, trialinfo=np.ones(8)), labels=m.numbers_of(S)), NUMBERED))


def test_one_short_trial_of_fieldtrip_is_dropped_and_does_not_shorten_the_others():
    ((recording, part),) = cut_all(saved(data=m.fieldtrip(S, after=[4, 4, 1, *[4] * 5])), NUMBERED)
    assert (recording.seconds, [number for number, _ in part.dropped]) == (5, [3])


def test_sampleinfo_gives_the_cues_times_unless_the_trials_come_from_several_recordings():
    spans = np.array([[at - 249, at + 1000] for at, _ in S.cues])
    onsets = [cue.onset for cue in read_one(saved(data=m.fieldtrip(S, sampleinfo=spans)), NUMBERED).cues]
    assert onsets == pytest.approx([at / 250 for at, _ in S.cues])
    appended = read_one(saved(data=m.fieldtrip(S, sampleinfo=np.tile(spans[:4], (2, 1)))), NUMBERED)
    assert np.isnan([cue.onset for cue in appended.cues]).all()


def test_fieldtrips_continuous_data_has_its_events_and_channel_types():
    events = m.struct_array([{"type": "trigger", "sample": at + 501.0, "value": label} for at, label in S.cues])
    names = m.cells([*S.names, "X1"]).T
    struct = {"label": names, "trial": m.cells([np.vstack([S.signals, S.signals[:1]])]), "time": m.cells([2 + S.times])}
    struct |= {"sampleinfo": [501, 500 + len(S.times)], "cfg": {"event": events}}
    struct["hdr"] = {"label": names, "chantype": m.cells(["eeg"] * 4 + ["eog"]).T}
    recording = read_one(saved(data=struct))
    assert_same_trials(recording, S)
    assert list(recording.spare_eog) == ["X1"]
    assert_same_trials(read_one(saved(data=struct | {"cfg": []}, event=events)), S)
    assert "its events cannot be placed" in notes_of(read_one(saved(data=struct | {"sampleinfo": []})))


@pytest.mark.parametrize("layout", ["fieldtrip", "arrays"])
def test_a_table_with_several_columns_that_could_be_classes_is_asked_about(layout):
    table = np.c_[m.numbers_of(S), np.linspace(0.3, 0.9, 8), [1, 1, 0, 1] * 2]
    if layout == "fieldtrip":
        path, name = saved(data=m.fieldtrip(S, trialinfo=table)), "data.trialinfo"
    else:
        np.savez(path := "a.npz", X=EPOCHS, y=table, fs=250, tmin=-1, ch_names=S.names)
        name = "y"
    for classes, keys in ((None, {}), (NUMBERED, {"events": name})):
        with pytest.raises(InputError, match=rf"one of: {name}\.1, {name}\.3\. {name}\.1 holds 1, 2"):
            read_all(path, classes, **keys)
    assert_epochs(read_one(path, NUMBERED, events=f"{name}.1"))
    assert f"found under '{name}.1'" in notes_of(read_one(path, NUMBERED))


def test_a_table_of_events_is_not_read_from_its_last_column():
    table = np.array([[at, w.CODES[label], 1000 + at % 97] for at, label in S.cues])
    np.savez("a.npz", data=S.signals, events=table, fs=250, ch_names=S.names)
    assert_same_trials(read_one("a.npz", w.BY_CODE), S)


@pytest.mark.parametrize("n_channels", [1, 3])
def test_bsanalyze(n_channels):
    few = S.but(signals=S.signals[:n_channels], names=tuple("123")[:n_channels])
    recording = read_one(saved(P_C_S=m.gtec(few, rejected=[2])))
    assert (recording.tmin, [cue.label for cue in recording.cues]) == (-1, S.labels)
    np.testing.assert_allclose(recording.signals, EPOCHS[:, :n_channels], atol=1e-3)
    assert [bool(cue.fault) for cue in recording.cues] == [number == 2 for number in range(8)]


def test_a_struct_that_breaks_its_specification_is_refused_with_the_cause():
    with pytest.raises(InputError, match="a row for each of the 3 channels in label"):
        read_all(saved(data=m.fieldtrip(S, label=m.cells(S.names[:3]))))
    rearranged = m.gtec(S) | {"data": EPOCHS, "marker": []}
    with pytest.raises(InputError, match=r"stores \(trials, samples, channels\)"):
        read_all(saved(P_C_S=rearranged))


def test_currys_epochs_start_at_the_trigger_offset(tmp_path):
    assert_epochs(read_one(v.write_curry(tmp_path / "a.cdt", S, epochs=EPOCHS, start=-1), w.BY_CODE))
    header = tmp_path / "a.cdt.dpa"
    header.write_text("DataSampOrder = CHAN\n" + header.read_text())
    with pytest.raises(InputError, match="stored channel by channel"):
        read_all(tmp_path / "a.cdt")


def fif_epochs(path, **metadata):
    events = np.c_[[at for at, _ in S.cues], np.zeros(8, int), m.numbers_of(S).astype(int)]
    info, table = w.to_raw(S).info, pd.DataFrame(metadata)
    mne.EpochsArray(EPOCHS * 1e-6, info, events, -1, NUMBERED, metadata=table, verbose="error").save(
        path, overwrite=True
    )
    return path


def test_fif_metadata_names_subjects_sessions_and_runs():
    first, second = read_all(fif_epochs("a-epo.fif", participant_id=["anna"] * 4 + ["ben"] * 4, run=[1, None] * 4))
    assert (first.subject, second.subject) == ("anna", "ben")
    assert_epochs(second, range(4, 8))
    assert "gives some epochs no run" in notes_of(first)
    found = read_all(fif_epochs("sub-07-epo.fif", subject=[0] * 8, session=[1] * 4 + [2] * 4))
    assert [(one.subject, one.session) for one in found] == [("7", "1"), ("7", "2")]
    with pytest.raises(InputError, match="gives some epochs no subject"):
        read_all(fif_epochs("a-epo.fif", subject=[1, 2, 1, None] * 2))


def with_subject(kind, name, subject, sample):
    if kind == "fif":
        raw = w.to_raw(sample)
        raw.info["subject_info"] = {"his_id": subject}
        raw.save(f"{name}_raw.fif", verbose="error")
    elif kind == "set":
        saved(f"{name}.set", EEG=m.eeglab(sample, subject=subject))
    else:
        saved(f"{name}.mat", P_C_S=m.gtec(sample) | {"subjectid": subject})


@pytest.mark.parametrize("kind", ["fif", "set", "gtec"])
@pytest.mark.parametrize(
    ("stated", "expected", "is_doubted"),
    [
        (("anna", "ben", "anna"), ("anna", "ben", "anna"), False),
        (("anna", "anna", "anna"), ("1", "1", "1"), False),
        (("Anna", "ben", "anna"), ("Anna", "ben", "anna"), True),
        (("anna_a", "anna_b", "ben_a"), ("anna_a", "anna_b", "ben_a"), True),
    ],
)
def test_headers_name_the_subjects_if_the_paths_do_not(kind, stated, expected, is_doubted):
    for seed, (name, subject) in enumerate(zip(("first", "second", "third"), stated, strict=True)):
        with_subject(kind, name, subject, w.make_sample(seed))
    assert tuple(one.subject for one in read_all(".", None)) == expected
    assert [doubt.code for doubt in remarks_on(".", None).doubts] == ["guessed_subjects"] * is_doubted
    assert {one.subject for one in read_all(".", None, subjects=expected[1])} == {expected[1]}


def mff_with_keys(path):
    sample = w.make_sample(n_trials=8, names=[f"E{n}" for n in range(1, 34)])
    v.write_mff(path, sample.but(cues=[(at, "stim") for at, _ in S.cues]), pause_at=1)
    text, labels = (path / "Events_cues.xml").read_text(), iter(S.labels)
    key = '<keys><key><keyCode>hand</keyCode><data dataType="long">{}</data></key></keys></event>'
    (path / "Events_cues.xml").write_text(re.sub("</event>", lambda _: key.format(next(labels)), text))


def fif_with_extras(path):
    extras = [{"hand": label} for label in S.labels]
    cues = mne.Annotations([at / 250 for at, _ in S.cues], 0, "cue", extras=extras)
    w.to_raw(S).set_annotations(cues).save(path, verbose="error")


def xdf_with_json(path):
    cues, *others = w.xdf_streams(S)
    w.write_xdf(
        path,
        [
            (
                *cues[:5],
                [json.dumps({"n": n, "path": [[1], [2, 3]], "hand": label}) for n, label in enumerate(S.labels)],
            ),
            *others,
        ],
    )


FIELDS = {
    "a.set": lambda path: saved(path, EEG=m.eeglab(S)),
    "epochs.set": lambda path: saved(path, EEG=m.eeglab(S, is_epoched=True)),
    "a.mat": lambda path: saved(path, EEG=m.eeglab(S)),
    "epochs.mat": lambda path: saved(path, EEG=m.eeglab(S, is_epoched=True)),
    "part.mat": lambda path: saved(path, EEG={key: m.eeglab(S)[key] for key in ("data", "srate", "event", "chanlocs")}),
    "a.mff": mff_with_keys,
    "a_raw.fif": fif_with_extras,
    "a.xdf": xdf_with_json,
}


@pytest.mark.parametrize("name", FIELDS)
def test_the_classes_may_lie_in_any_field_of_an_event(tmp_path, name):
    FIELDS[name](path := tmp_path / name)
    recording = read_one(path, events="hand")
    if name.startswith("epochs"):
        assert_epochs(recording)
    else:
        assert [(round(cue.onset * 250), cue.label) for cue in recording.cues] == S.cues
    listed = {source.rpartition(".")[2]: counts for source, counts in read_one(path, None).other_sources.items()}
    assert listed["hand"] == {"left_hand": 4, "right_hand": 4}
    assert listed.keys() <= {"hand", "position"}
    with pytest.raises(InputError, match=r"a field of the events holds them\. Set dataset\.events=(EEG\.event\.)?hand"):
        cut_all(path)


@pytest.mark.parametrize("form", ["set", "table", "nested JSON", "Python"])
def test_a_field_that_several_events_of_each_trial_have_is_asked_about(tmp_path, form):
    steps = [(at + delay, kind, label) for at, label in S.cues for delay, kind in ((0, "cue"), (1000, "end"))]
    if form == "set":
        events = m.struct_array([{"type": kind, "latency": at + 1.0, "hand": label} for at, kind, label in steps])
        saved("a.set", EEG=m.eeglab(S, event=events))
    elif form == "table":
        w.write_npz(tmp_path / "a.npz", S)
        rows = [(at / 250, kind, label) for at, kind, label in steps]
        pd.DataFrame(rows, columns=["onset", "trial_type", "hand"]).to_csv("a_events.csv", index=False)
    else:
        texts = [
            str({"event": kind, "hand": label}) if form == "Python" else json.dumps({"e": kind, "of": {"hand": label}})
            for _, kind, label in steps
        ]
        cues = ("Cues", "Markers", 0, None, [5000 + at / 250 for at, _, _ in steps], texts)
        w.write_xdf(tmp_path / "a.xdf", [cues, w.xdf_streams(S)[1]])
    field = "of.hand" if form == "nested JSON" else "hand"
    with pytest.raises(InputError, match=f"one of: cue.{field}, end.{field}, any.{field}"):
        read_all(tmp_path, events="hand")
    assert_same_trials(read_one(tmp_path, events=f"cue.{field}"), S)
    assert len(read_one(tmp_path, events=f"any.{field}").cues) == 16


def test_a_column_whose_classes_only_one_type_of_event_has_is_not_asked_about(tmp_path):
    w.write_npz(tmp_path / "a.npz", S)
    rows = [
        (at / 250 + n, kind, w.CODES[label] + 10 * n) for at, label in S.cues for n, kind in enumerate(("cue", "hit"))
    ]
    pd.DataFrame(rows, columns=["onset", "trial_type", "value"]).to_csv("a_events.csv", index=False)
    for keys in ({}, {"events": "value"}):
        assert_same_trials(read_one(tmp_path, w.BY_CODE, **keys), S)


def test_one_of_several_structs_in_an_array_is_chosen_by_its_number():
    other = w.make_sample(1, 8, names=S.names)
    path = saved(alldata=m.cells([m.fieldtrip(other), m.fieldtrip(S)]))
    with pytest.raises(InputError, match=r"one of: alldata\.1\.trial \(8, 4, 1250\), alldata\.2\.trial"):
        read_all(path, NUMBERED)
    assert_epochs(read_one(path, NUMBERED, signals="alldata.2"))
    people = m.struct_array([m.eeglab(other, subject="anna"), m.eeglab(S, subject="ben")])
    for name in ("EEG", "ALLEEG.2"):
        assert_same_trials(read_one(saved(ALLEEG=people, EEG=m.eeglab(S)), signals=name, events="hand"), S)


def test_an_array_of_four_axes_is_refused_as_that():
    with pytest.raises(InputError, match=r"shape \(2, 4, 4, 1250\), and signals have two or three axes"):
        read_all(saved(X=EPOCHS.reshape(2, 4, 4, -1), fs=250))


def test_an_epoch_without_a_label_gets_a_note():
    path = saved(data=m.fieldtrip(S, trialinfo=np.r_[np.nan, m.numbers_of(S)[1:]]))
    assert "no label give no trials (1)" in notes_of(read_one(path, NUMBERED))


def test_a_channel_of_a_marker_stream_may_hold_the_classes(tmp_path):
    cues, amplifier, _ = w.xdf_streams(S)
    rows = np.c_[np.arange(8), m.numbers_of(S)]
    w.write_xdf(tmp_path / "a.xdf", [(*cues[:3], ["trial", "hand"], cues[4], rows), amplifier])
    assert_same_trials(read_one(tmp_path, NUMBERED, events="Cues.hand"), S)


def test_inspect_lists_the_fields_that_could_be_classes(cli):
    saved("a.set", EEG=m.eeglab(S))
    status, printed = cli("inspect", "dataset=recordings", "dataset.root=a.set")
    assert status == 0
    assert re.search(r"hand +left_hand \(4\), right_hand \(4\)", printed)
    assert "inspect again with dataset.events=position or dataset.events=hand" in printed


def of_class(label):
    return S.but(cues=[cue for cue in S.cues if cue[1] == label])


BESIDE = {"fs": 250, "channels": m.cells(S.names), "tmin": -1}
BY_CLASS = {
    "plain": {"left_hand": EPOCHS[IS_LEFT].T, "right_hand": EPOCHS[~IS_LEFT].T},
    "more words": {"EEG_left_hand": EPOCHS[IS_LEFT].T, "dataRightHand": EPOCHS[~IS_LEFT].T},
    "in structs": {"left_hand": {"data": EPOCHS[IS_LEFT].T}, "right_hand": {"data": EPOCHS[~IS_LEFT].T}},
    "fieldtrip": {f"data_{label}": m.fieldtrip(of_class(label), trialinfo=None) for label in w.CLASSES},
}


@pytest.mark.parametrize("name", BY_CLASS)
def test_an_array_for_each_class(name):
    arrays = BY_CLASS[name]
    keys = {} if name == "fieldtrip" else {"axes": ["samples", "channels", "trials"]}  # Four trials of four channels.
    assert_epochs(read_one(saved(**arrays, **BESIDE), **keys), [0, 2, 4, 6, 1, 3, 5, 7])


def test_arrays_that_are_not_named_like_classes_are_asked_about():
    path = saved(grasp=EPOCHS[:5].T, pinch=EPOCHS[5:].T, fs=250)
    with pytest.raises(InputError, match=r"If each holds one class, set dataset\.events=arrays"):
        read_all(path, None)
    for classes, keys in ((None, {"events": "arrays"}), (["grasp", "pinch"], {})):
        recording = read_one(path, classes, **keys)
        assert [cue.label for cue in recording.cues] == ["grasp"] * 5 + ["pinch"] * 3
        np.testing.assert_allclose(recording.signals, EPOCHS, atol=1e-3)
    assert len(read_one(path, None, signals="pinch", axes=["samples", "channels", "trials"]).signals) == 3


def test_a_continuous_array_for_each_class_is_read_as_a_file_for_each_is():
    left, right = read_all(saved(left=S.signals, right=w.make_sample(1, 8, names=S.names).signals, fs=250), None)
    assert [{cue.label for cue in one.cues} for one in (left, right)] == [{"left"}, {"right"}]
    assert "back to back" in notes_of(left)
    assert len(read_all("a.mat", None, events="arrays")) == 2
    with pytest.raises(InputError, match="no source of events named 'markers'"):
        read_all("a.mat", None, events="markers")


def test_the_bad_channels_of_every_classs_struct_count():
    left, right = (m.gtec(of_class(label)) for label in w.CLASSES)
    right |= {"channelattribute": np.array([[0, 1, 0, 0]]), "channelattributename": m.cells(["BAD"])}
    assert read_one(saved(left_hand=left, right_hand=right)).bad_channels == (("Cz", "marked bad"),)


def test_a_variable_gives_the_start_of_epochs_whose_struct_does_not():
    assert_epochs(read_one(saved(data=m.fieldtrip(S, time=None), tmin=-1), NUMBERED))


def test_a_cell_of_unequal_trials_is_cut_to_their_common_length():
    trials = m.cells([trial.T for trial in m.epochs_of(S, after=[4, 4.2])])
    recording = read_one(saved(eeg=trials, y=m.numbers_of(S), **BESIDE), NUMBERED)
    assert_epochs(recording)
    assert "differ in length" in notes_of(recording)
