"""Subjects inferred from paths, the selection of files, and folders with one trial per file."""

import re
import shlex

import numpy as np
import pytest

import mibench
from mibench.cli.main import main
from mibench.config.overrides import parse
from mibench.core.errors import InputError
from mibench.data.notes import merged
from mibench.data.paths.patterns import override
from mibench.data.recordings import Recordings
from mibench.runs.design import judge_design
from tests.data import vendor_writers as v
from tests.data import writers as w
from tests.data.reading import cut_all, read_all, remarks_on
from tests.data.test_public_datasets import BciIv2a, BciIv2b, write_mat
from tests.support import QUIET, design_of, judgement_of, load


def fill(folder, names, n_trials=2, channels=("C3", "Cz", "C4")):
    for seed, name in enumerate(names):
        w.write_npz(folder / f"{name}.npz", w.make_sample(seed, n_trials, names=channels))


def offered(text, key):
    """Return the values that a message suggests for a key, as the shell and Hydra would read them."""
    return [
        parse(shlex.split(found)[0]).value()
        for found in map(re.Match.group, re.finditer(rf"""(["'])dataset\.{key}=.*?\1""", text))
    ]


def subjects(folder, **keys):
    return {recording.subject for recording, _ in cut_all(folder, w.BY_CODE, **keys)}


def crossed(form, first, second):
    return [form.format(one, other) for one in first for other in second]


PEOPLE, DAYS = ("anna", "ben", "dora"), ("2024-03-01", "2024-03-08")
WRONG = {
    "sessions taken for people": (crossed("{}_s{}", PEOPLE, "12"), set(PEOPLE)),
    "the same in folders": (crossed("{}/S{}_run1", PEOPLE, "12"), set(PEOPLE)),
    "among other words": (crossed("mi_{}_s{}_raw", PEOPLE, ["01", "02"]), set(PEOPLE)),
    "letters": (crossed("{}_s{}", "AB", "12"), set("AB")),
    "letters alone": (crossed("{}_run{}", "AB", "12"), set("AB")),
    "letters before numbers": (crossed("{}{}", "AB", "12"), set("AB")),
    "two series": (["P01", "P02", "S01", "S02"], {"P01", "P02", "S01", "S02"}),
    "one pilot's days": (["20190701_F1/F1.a", "20190709_F1/F1.b", "20190709_F1/F1.c"], {"F1"}),
    "dated folders": (crossed("{}_{}/eeg", PEOPLE, DAYS), set(PEOPLE)),
    "dates with underscores": (crossed("2024_03_0{1}_{0}/eeg", PEOPLE, "12"), set(PEOPLE)),
    "numbered folders": (crossed("{}_{}/eeg", PEOPLE, "12"), set(PEOPLE)),
    "numbers for people": (crossed("{}/s{}", ["001", "002", "003"], "12"), set("123")),
    "names with numbers": (crossed("user{}_S{}", "123", "12"), {"user1", "user2", "user3"}),
    "groups with their own numbers": (
        crossed("{}/S0{}", ["controls", "patients"], "12"),
        set(crossed("{}-{}", ["controls", "patients"], "12")),
    ),
    "groups as folders": (
        ["controls/anna/run1", "patients/ben/run1", "patients/dora/run1"],
        {"controls-anna", "patients-ben", "patients-dora"},
    ),
    "a series that names no subject": (crossed("{}0{}_run1", "PC", "12"), {"P01", "P02", "C01", "C02"}),
    "conditions as folders": (["pre/eeg", "post/eeg"], {"1"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", WRONG)
def test_a_clearly_wrong_guess_of_subjects_is_refused_with_patterns_that_work(tmp_path, case):
    names, people = WRONG[case]
    fill(tmp_path, names)
    with pytest.raises(InputError, match="Say which part") as error:
        subjects(tmp_path)
    first, *others = offered(str(error.value), "pattern")
    assert subjects(tmp_path, pattern=first) == people
    for pattern in (first, *others):
        assert (len(read_all(tmp_path, pattern=pattern)), remarks_on(tmp_path, pattern=pattern).doubts) == (
            len(names),
            (),
        )
    assert len(read_all(tmp_path)) == len(names)  # Prediction accepts the files as they are.


AMBIGUOUS = {
    "numbers under a name": (["pilot/001/EEG", "pilot/002/EEG"], 2, True),
    "numbers": (["001/EEG", "002/EEG"], 2, False),
    "names": (["anna/EEG", "ben/EEG"], 2, False),
    "dates": ([f"{day}/EEG" for day in DAYS], 2, True),
    "a program's folders": ([f"OpenBCISession_{day}_12-00-00/EEG" for day in DAYS], 2, True),
    "one name": (["anna_s1", "anna_s2", "anna_s3"], 3, False),
    "names that do not cross": (["anna_s1", "anna_s2", "ben_s3"], 3, False),
    "words after the number": (crossed("S{}_{}", "123", ["foo", "bar"]), 3, False),
    "a letter after the number": (crossed("sub{}{}", ["1", "12"], "ab"), 2, False),
    "groups of files": (crossed("{}_{}", PEOPLE, "12"), 1, False),
    "groups under one word": (crossed("{}/subject{}", ["stroke", "healthy"], "12"), 2, False),
    "a label with a dash": (["sub-HC-01_run1", "sub-HC-02_run1", "sub-PD-01_run1"], 2, False),
    "a label with an underscore": (["sub-hc_01_run1", "sub-hc_02_run1", "sub-pd_01_run1"], 2, False),
    "conditions before P": (crossed("{}_P0{}", ["vr", "screen"], "123"), 3, False),
    "a word of another lab": (crossed("VP0{}_run{}", "12", "12"), 1, False),
    "people inside dates": (crossed("{1}/{0}/run1", PEOPLE, DAYS), 2, False),
    "numbered people with dates": ([f"user_0{n}_2024-03-0{n}/eeg" for n in "12"], 2, False),
    "dated files": (crossed("{}_{}", PEOPLE, DAYS), 1, False),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", AMBIGUOUS)
def test_an_ambiguous_guess_of_subjects_gives_a_doubt_that_each_pattern_removes(tmp_path, case):
    names, count, is_likely_one = AMBIGUOUS[case]
    fill(tmp_path, names)
    remarks = remarks_on(tmp_path)
    assert (len(subjects(tmp_path)), bool(remarks.one_person_pattern)) == (count, is_likely_one)
    ((_, text),) = remarks.doubts
    readings = offered(text, "pattern")
    counts = [len(subjects(tmp_path, pattern=pattern)) for pattern in readings]
    assert len(set(counts)) >= 2 and count in counts
    for pattern in readings:
        assert (len(read_all(tmp_path, pattern=pattern)), remarks_on(tmp_path, pattern=pattern).doubts) == (
            len(names),
            (),
        )


@pytest.mark.parametrize(
    ("names", "people"),
    [
        (crossed("S00{0}/S00{0}R0{1}", "12", "48"), {"1", "2"}),
        (crossed("{}_subject{}", ["foo", "bar"], "12"), {"1", "2"}),
        (crossed("s{}_{}", "12", ["train", "test", "left_hand", "day2"]), {"1", "2"}),
        (crossed("P0{}/{}", "12", ["foo", "bar"]), {"1", "2"}),
        (["anna_s1", "ben_s2"], {"1", "2"}),
        (["A01T", "A01E", "A02T"], {"1", "2"}),
        (crossed("subject_{}_s{}", "AB", "12"), {"A", "B"}),
        (crossed("subject{}/run{}", "AB", "12"), {"subjectA", "subjectB"}),
        (["calibration_1", "calibration_2", "online_1", "online_2"], {"1"}),
        (["Subject_JD/a", "Subject_JS/a"], {"Subject_JD", "Subject_JS"}),
        (["SUBJECTS/S01", "SUBJECTS/S02"], {"1", "2"}),
        (["participant_P01", "participant_P02"], {"1", "2"}),
        (crossed("subject0{}-01-0{}", "12", "12"), {"1", "2"}),
        (crossed("{}0{}/eeg", ["control", "stroke"], "12"), set(crossed("{}0{}", ["control", "stroke"], "12"))),
        (["P300_study/S1_run1", "P300_study/S2_run1"], {"1", "2"}),
        (["a", "b"], {"1"}),
        (["anna/x", "anna/y"], {"1"}),
    ],
)
def test_clear_names_raise_no_doubt(tmp_path, names, people):
    fill(tmp_path, names)
    assert (subjects(tmp_path), remarks_on(tmp_path).doubts) == (people, ())


def test_a_pattern_with_any_depth_starts_at_the_top_and_sessions_as_subjects_are_doubted(tmp_path):
    fill(tmp_path, crossed("data/S0{}/ses{}/run1", "123", "12"))
    assert subjects(tmp_path, pattern="{subject}/**/*.npz") == {"S01", "S02", "S03"}
    assert "read as sessions" in remarks_on(tmp_path, pattern="{subject}/*").doubts[0].text


def test_real_and_imagined_movement_are_not_pooled_unmarked(tmp_path):
    fill(tmp_path, crossed("sub-{}_task-motor_{}", "12", ["imagery", "execution"]))
    assert [code for code, _ in remarks_on(tmp_path, w.BY_CODE).doubts] == ["mixed_tasks"]
    assert remarks_on(tmp_path, w.BY_CODE, exclude="*execution").doubts == ()


@pytest.mark.parametrize(("folders", "classes"), [(["S1", "S2"], ["S1", "S2"]), (["Laura", "Robert"], ["L*", "R*"])])
def test_subject_folders_are_not_taken_for_classes(tmp_path, folders, classes):
    fill(tmp_path, [f"{folder}/a" for folder in folders])
    assert len({one.subject for one in read_all(tmp_path, dict(zip("ab", classes, strict=True)))}) == 2


def test_a_baseline_beside_cued_files_gives_no_trials(tmp_path):
    w.write_edf(tmp_path / "S01_hand.edf", w.make_sample().but(cues=[(250, "hand"), (1500, "rest")]))
    w.write_edf(tmp_path / "S01_rest.edf", w.make_sample(1), annotate=False)
    assert [len(one.cues) for one in read_all(tmp_path, ["hand", "rest"])] == [2, 0]


def test_dates_are_whole_sessions_and_bci2000s_s_is_a_session(tmp_path):
    fill(tmp_path / "a", [f"subject1/session_{day}" for day in DAYS])
    assert {one.session for one in read_all(tmp_path / "a")} == set(DAYS)
    for seed, session in enumerate("12"):
        v.write_bci2000(tmp_path / "b" / f"anna00{session}" / f"annaS00{session}R01.dat", w.make_sample(seed))
    assert [(one.subject, one.session) for one, _ in cut_all(tmp_path / "b", [1, 2])] == [("anna", "1"), ("anna", "2")]


OWN = ["dataset=recordings", "dataset.root=data", "dataset.classes=[769,770]", "model=csp_lda", *QUIET]


def test_guessed_subjects_give_a_caution_only_for_a_subject_wise_score(tmp_path):
    fill(tmp_path / "data", ["001/EEG", "002/EEG"], 12)

    def codes(*overrides):
        return [caveat.code for caveat in judgement_of(*OWN, *overrides).caveats]

    assert codes("protocol=loso") == ["guessed_subjects"]
    assert codes("protocol=within_subject") == codes("protocol=loso", "dataset.pattern='{subject}/*'") == []


def test_a_papers_task_and_runs_are_not_required_of_a_users_files(tmp_path):
    fill(tmp_path / "data", ["sub-1", "sub-2"], 12)
    assert main(["reproduce", "majoros2021", "--rows", "three runs", "--estimate", *OWN[:3]]) == 0


def test_sessions_and_runs_are_chosen_before_reading_where_paths_name_them(tmp_path):
    fill(tmp_path, crossed("sub-1_ses-{}_run-{}", "12", "012"))
    w.write_text(tmp_path / "sub-1_ses-1_run-3.edf", "broken")
    found = read_all(tmp_path, sessions=2, runs="1-2")
    assert [(one.session, one.run) for one in found] == [("2", "1"), ("2", "2")]
    with pytest.raises(InputError, match=r"no run 7\. Set dataset\.runs to some of: 0, 1, 2, 3"):
        read_all(tmp_path, runs=[1, 7])
    with pytest.raises(InputError, match=r"No recording has all of what is chosen by dataset\.sessions, dataset\.runs"):
        read_all(tmp_path, sessions=2, runs=3)


def test_runs_that_are_only_counted_can_be_chosen_too(tmp_path):
    fill(tmp_path, "abc")
    assert [(one.source, one.run) for one in read_all(tmp_path, runs=[1, 3])] == [("a.npz", "1"), ("c.npz", "3")]


@pytest.mark.parametrize(("dataset", "sessions"), [(BciIv2a, {"2"}), (BciIv2b, {"2", "4"})])
def test_sessions_of_the_competitions(tmp_path, dataset, sessions):
    write_mat(tmp_path, dataset)
    everything = list(dataset(root=str(tmp_path)).recordings())
    chosen = list(dataset(root=str(tmp_path), sessions=sorted(sessions), runs=1).recordings())
    assert [one.ids for one in chosen] == [one.ids for one in everything if one.session in sessions and one.run == "1"]
    assert {one.session for one in chosen} == sessions
    with pytest.raises(InputError, match="no session 6"):
        dataset(root=str(tmp_path), sessions=6)


def test_simulated_sessions_are_a_count_or_a_selection():
    def sessions(value):
        return load("dataset.subjects=1", "dataset.trials=4", "dataset.n_chans=8", f"dataset.sessions={value}")[1]

    three, last = sessions(3), sessions("[3]")
    assert (set(three.session), set(last.session), set(sessions("2-3").session)) == (set("123"), {"3"}, set("23"))
    np.testing.assert_array_equal(last.X, three.X[three.session == "3"])
    for value in (0, 1.5, "[0]", "x"):
        with pytest.raises(InputError, match=r"dataset\.sessions"):
            sessions(value)


@pytest.mark.parametrize(
    ("exclude", "left"),
    [
        ("s1/a.npz", 3),
        ("a", 2),
        ("s1", 2),
        (["s1/", "*/b*"], 1),
        ("s2\\b [1].npz", 3),
        ("data/s2", 2),
    ],
)
def test_exclude(tmp_path, exclude, left):
    fill(tmp_path / "data", ["s1/a", "s1/b", "s2/a", "s2/b [1]"])
    assert len(read_all("data", exclude=exclude)) == left


@pytest.mark.parametrize("suffix", ["edf", "vhdr", "csv", "mat", "xdf"])
def test_unreadable_files_are_named_from_the_root_with_an_override_that_excludes_them(tmp_path, suffix):
    fill(tmp_path, ["sub-1/EEG", "sub-2/EEG"])
    for subject in "34":
        w.write_text(tmp_path / f"sub-{subject}" / f"EEG.{suffix}", "")
    with pytest.raises(InputError, match=rf"^sub-3/EEG\.{suffix} is empty") as error:
        read_all(tmp_path)
    (exclude,) = offered(str(error.value), "exclude")
    assert subjects(tmp_path, exclude=exclude) == {"1", "2"}


@pytest.mark.parametrize("text", ["s2\\a.edf", "s2\\", "it's", 'it\'s "a"', "a\\'b", "it's\\\"a", "it's\ta", "é, [1]"])
def test_hydra_reads_a_suggested_override_back_unchanged(text):
    assert parse(override("pattern", text)).value() == text
    assert parse(override("exclude", [text, text])).value() == [text, text]


def test_a_suggested_exclusion_keeps_an_earlier_one_that_has_backslashes(tmp_path):
    fill(tmp_path, ["sub-1/EEG", "sub-2/EEG"])
    w.write_text(tmp_path / "sub-3" / "EEG.edf", "")
    with pytest.raises(InputError, match="is empty") as error:
        read_all(tmp_path, exclude="sub-2\\EEG.npz")
    suggested = shlex.split(str(error.value).rpartition(", set ")[2].removesuffix("."))[0]
    assert subjects(tmp_path, exclude=parse(suggested).value()) == {"1"}


def test_a_few_files_with_few_channels_do_not_reduce_the_channels_of_all(tmp_path):
    fill(tmp_path, [f"sub-{number}" for number in range(1, 6)], channels=w.NAMES)
    w.write_npz(tmp_path / "sub-6.npz", w.make_sample(9, names=w.NAMES[1:]))
    assert Recordings(root=str(tmp_path)).rate_and_channels()[1] == w.NAMES[1:]
    w.write_npz(tmp_path / "sub-7.npz", w.make_sample(10, names=("C3", "C4")))
    with pytest.raises(InputError, match=r"sub-7\.npz would leave everyone with 2 of the 8") as error:
        cut_all(tmp_path)
    (exclude,), (channels,) = (offered(str(error.value), key) for key in ("exclude", "channels"))
    assert (len(subjects(tmp_path, exclude=exclude)), len(subjects(tmp_path, channels=channels))) == (6, 7)


def test_a_subject_with_two_trials_is_left_out_as_the_message_says(tmp_path):
    fill(tmp_path / "data", ["sub-1", "sub-2"], 12)
    w.write_npz(tmp_path / "data" / "sub-3.npz", w.make_sample(9, 2, names=("C3", "Cz", "C4")))
    with pytest.raises(InputError, match=r'"dataset\.subjects=\[1,2\]"'):
        design_of(*OWN, "protocol=within_subject")


@pytest.mark.parametrize("model", ["csp_lda", "fbcsp", "slow_lda"])
def test_one_training_trial_of_each_class_is_an_input_error(tmp_path, model):
    fill(tmp_path / "data", ["a"], 8)
    with pytest.raises(InputError, match=r"protocol\.folds"):
        mibench.run(*OWN, f"model={model}", "protocol=within_subject", "protocol.folds=2")


def test_an_original_beside_its_export_and_other_dat_files_are_passed_over(tmp_path):
    sample = w.make_sample()
    w.write_edf(tmp_path / "edf" / "a_clean.edf", sample)
    v.write_neuroscan(tmp_path / "a.cnt", sample)
    w.write_text(tmp_path / "log.dat", "1 2 3")
    v.write_bci2000(tmp_path / "ben" / "a.dat", w.make_sample(1))
    assert [one.source for one in read_all(tmp_path)] == ["ben/a.dat", "edf/a_clean.edf"]
    assert [one.source for one in read_all(tmp_path, pattern="*.cnt")] == ["a.cnt"]


def test_notes_of_a_kind_are_merged():
    notes = [
        (f"s{n}.edf", f"it lost {n + 1} samples at 250 Hz in Ch1: C{n % 3} (flat), Cz (railed).") for n in range(50)
    ]
    assert merged([*notes, ("x.edf", "another.")]) == [
        "s0.edf, s1.edf and 48 more: it lost 1 to 50 samples at 250 Hz in Ch1: "
        "C0 (flat), Cz (railed), C1 (flat), C2 (flat).",
        "x.edf: another.",
    ]


def trial_files(folder, form, labels, lengths=None):
    rng, counts, trials = np.random.default_rng(0), dict.fromkeys(labels, 0), []
    for number, label in enumerate(labels):
        counts[label] += 1
        path = folder / form.format(label=label, time=1601749000 + 8 * number, own=counts[label])
        path.parent.mkdir(parents=True, exist_ok=True)
        trials.append(rng.normal(0, 10, (4, lengths[number] if lengths else 128)).round(2))
        np.save(path, trials[-1]) if path.suffix == ".npy" else np.savetxt(path, trials[-1].T, delimiter=",")
    return trials


MIXED = np.random.default_rng(0).permutation(["feet", "hands", "wink"] * 12).tolist()
FILES = ["dataset=recordings", "dataset.root=data", "dataset.sfreq=128", "protocol=kfold", "protocol.folds=3"]


@pytest.mark.parametrize(
    ("form", "pattern"),
    [("{label}/{time}.npy", None), ("anna/{label}/t{time}.csv", None), ("{time}-{label}.npy", "*-{class}.npy")],
)
def test_files_of_one_trial_are_read_in_the_order_of_their_times(tmp_path, form, pattern):
    signals = trial_files(tmp_path / "data", form, MIXED)
    design = design_of(*FILES, *([f"dataset.pattern='{pattern}'"] if pattern else []), "preprocessing.baseline=null")
    assert np.array(design.trials.classes)[design.trials.y].tolist() == MIXED
    np.testing.assert_allclose(design.trials.X, signals, atol=1e-4)
    assert (set(design.trials.subject), judge_design(design).caveats) == ({"1"}, [])


@pytest.mark.parametrize("form", ["{label}/{own}.npy", "{label}/run{own}.npy"])
def test_files_that_are_numbered_within_their_class_are_not_taken_as_mixed(tmp_path, form):
    trial_files(tmp_path / "data", form, MIXED)
    assert any(caveat.is_invalid for caveat in judgement_of(*FILES).caveats)
    assert [one.code for one in judgement_of(*FILES, "dataset.sorted_by_class=true").caveats] == ["sorted_by_class"]


@pytest.mark.parametrize(
    ("labels", "classes"),
    [(["hand_left", "hand_right", "feet"], None), (["hand_open", "hand_close"], None), (["hand_up", "hand_down"],) * 2],
)
def test_a_class_in_a_files_name_is_taken_whole(tmp_path, labels, classes):
    trial_files(tmp_path, "{time}_{label}.npy", labels * 2)
    assert [one.cues[0].label for one in read_all(tmp_path, classes, sfreq=128)] == labels * 2


def test_subjects_with_one_trial_of_each_class_are_likely_one_person(tmp_path):
    trial_files(tmp_path, "{label}/s{own}.npy", MIXED)
    pattern = remarks_on(tmp_path, None, sfreq=128).one_person_pattern
    assert {one.subject for one in read_all(tmp_path, None, sfreq=128, pattern=pattern)} == {"1"}


def test_a_model_trained_on_single_trial_files_predicts_on_one(tmp_path):
    signals = trial_files(tmp_path / "data", "{label}/{time}.npy", MIXED)
    model = mibench.train(*FILES, "model=csp_lda", *QUIET, "output_dir=model")
    np.save(tmp_path / "new.npy", signals[0] + 0.001)
    columns = [f"p_{name}" for name in model.classes]
    np.testing.assert_allclose(model.predict("new.npy")[columns], model.predict("data")[columns][:1], atol=1e-3)


def test_files_of_one_trial_that_differ_in_length(tmp_path):
    trial_files(tmp_path / "data", "{label}/{time}.npy", MIXED, [60, *range(128, 163)])
    trials = load(*FILES)[1]
    assert (trials.n_times, [one.file[-14:] for one in trials.dropped][:1]) == (131, ["1601749000.npy"])
    assert len(trials) + len(trials.dropped) == len(MIXED)


def test_a_long_file_of_one_class_is_cut_into_trials_and_own_cues_go_first(tmp_path):
    for seed, name in enumerate(("left", "right")):
        w.write_edf(tmp_path / "plain" / f"{name}.edf", w.make_sample(seed), annotate=False)
        w.write_edf(tmp_path / "cued" / name / "a.edf", w.make_sample(seed))
    assert [(cue.onset, cue.label) for cue in read_all(tmp_path / "plain", None)[1].cues] == [
        (4 * n, "right") for n in range(5)
    ]
    assert [cue.label for cue in read_all(tmp_path / "cued")[0].cues] == w.CLASSES * 2
    named = read_all(tmp_path / "cued", ["left", "right"], pattern="{class}/*", events="annotations")
    assert [(cue.onset, cue.label) for cue in named[0].cues][:2] == [(1, "left"), (6.004, "left")]
