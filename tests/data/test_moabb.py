"""`dataset=moabb`, through MOABB's own readers on files that are written in each dataset's layout."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml

from mibench.config.composing import compose
from mibench.core.errors import InputError
from mibench.data import moabb_dataset
from mibench.data.dataset import Outline
from mibench.data.moabb_dataset import Moabb
from mibench.data.moabb_reading.facts import FACTS
from mibench.preprocessing.epoching import choose_format, cut
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from tests.data import moabb_writers as write
from tests.data.reading import notes_of
from tests.data.test_public_datasets import loopback_only  # noqa: F401 - it applies to every test here
from tests.support import design_of, judgement_of

pytestmark = pytest.mark.slow
MENTAL_TASKS = partial(write.graz, year=2015, files=["A.mat"], n_chans=30, sfreq=64, labels=[4, 5, 1, 2, 3])
HAND_AND_FEET = partial(write.graz, year=2015, files=["S01A.mat", "S01B.mat"], n_chans=13, sfreq=64, labels=[1, 2])


@pytest.fixture(autouse=True)
def needs_moabb():
    pytest.importorskip("moabb")


def read(name, preprocessing=None, **keys):
    """Return each recording of the first subject with its unfiltered trials, as a run would cut them."""
    dataset = Moabb(name=name, **{"subjects": 1} | keys)
    preprocessing = PreprocessingConfig(**{"tmin": 0} | (preprocessing or {}))
    found = [one.for_span(preprocessing.tmin) for one in dataset.recordings()]
    trial_format = choose_format(preprocessing, Outline.of(dataset, found[0]))[0]
    return [(recording, cut(recording, preprocessing, trial_format)) for recording in found]


def pulse_times(recording, part):
    return (part.signals[:, 0].argmax(axis=-1) / recording.sfreq).tolist()


def assert_cut_from_the_cue(found, seconds):
    for recording, part in found:
        assert part.signals.shape[-1] == round(seconds * recording.sfreq)
        assert pulse_times(recording, part) == pytest.approx(
            [write.PULSE_SECONDS] * len(recording.cues), abs=0.51 / recording.sfreq
        )
        assert np.ptp(part.signals[:, 0], axis=-1) == pytest.approx(write.PULSE + 12, abs=15)


def doubts_of(found):
    return {doubt.code for recording, _ in found for doubt in recording.doubts}


def dropped_of(found):
    return [[number for number, _ in part.dropped] for _, part in found]


def overrides_of(name, *more):
    return "dataset=moabb", f"dataset.name={name}", "dataset.subjects=1", "model=csp_lda", "protocol=kfold", *more


def caveats_of(name, *more):
    return {caveat.code: caveat.severity for caveat in judgement_of(*overrides_of(name, *more)).caveats}


@pytest.mark.parametrize(
    ("name", "writer", "start", "end", "stored_end"),
    [
        ("Cho2017", write.cho, -2, 3, 5),
        ("Weibo2014", write.weibo, -3, 4, 5),
        ("Wairagkar2018", write.wairagkar, -3, 3, 3),
        ("BCIComp2020UpperLimb", write.upper_limb_competition, 0, 4, 4),
        ("Kaneshiro2015", write.kaneshiro, 0, 0.496, 0.512),
        ("Stieger2021", write.stieger, -2, 3, 4.5),
        ("Beetl2021_A", write.beetl, 0, 4, 4),
    ],
)
def test_joined_epochs_are_separated_and_lose_their_padding(monkeypatch, name, writer, start, end, stored_end):
    writer(monkeypatch)
    found = read(name)
    assert_cut_from_the_cue(found, end)
    assert_cut_from_the_cue(read(name, {"tmax": stored_end}), stored_end)
    for recording, _ in found:
        assert recording.is_epoched
        assert (recording.tmin, recording.tmin + recording.seconds) == pytest.approx((start, stored_end), abs=0.01)
        assert recording.signals.any(axis=1).all()
        assert recording.in_order == (name not in ("Cho2017", "Wairagkar2018"))


def test_no_epoch_of_cho2017_holds_a_step_from_its_neighbours_offset(monkeypatch):
    write.cho(monkeypatch)
    ((recording, _),) = read("Cho2017")
    assert np.abs(recording.signals).max() < write.PULSE + 1
    assert len(recording.ch_names) == 64


def test_each_trial_of_cho2017_has_its_rest(monkeypatch):
    write.cho(monkeypatch)
    ((_, part),) = read("Cho2017", {"align": "running"})
    assert part.has_rest == [True] * 24


@pytest.mark.parametrize("protocol", ["kfold", "within_subject"])
def test_cho2017_is_valid_with_a_caution(monkeypatch, protocol):
    write.cho(monkeypatch, count=20)
    caveats = caveats_of("Cho2017", f"protocol={protocol}")
    assert caveats["sorted_by_class"] == "caution"
    assert "invalid" not in caveats.values()


def test_sorted_by_class_overrides_what_the_epochs_show(monkeypatch):
    write.cho(monkeypatch)
    write.weibo(monkeypatch)
    HAND_AND_FEET(monkeypatch)
    assert read("Cho2017", sorted_by_class=False)[0][0].in_order
    assert not read("Weibo2014", sorted_by_class=True)[0][0].in_order
    continuous = read("BNCI2015_001", sorted_by_class=True)[0][0]
    assert continuous.in_order
    assert "dataset.sorted_by_class is ignored" in notes_of(continuous)


def test_the_rest_of_weibo2014_is_a_block_even_if_the_other_classes_were_sorted(monkeypatch):
    write.weibo(monkeypatch, np.repeat([1, 2, 7], 3))
    ((with_rest, _),), ((without, _),) = read("Weibo2014"), read("Weibo2014", classes=["left_hand", "right_hand"])
    assert (with_rest.in_order, without.in_order) == (True, False)
    assert ["block of its own" in notes_of(one) for one in (with_rest, without)] == [True, False]


def test_the_windows_of_a_trial_of_nguyen2017_stay_in_one_fold(monkeypatch):
    write.nguyen(monkeypatch)
    design = design_of(*overrides_of("Nguyen2017_L"))
    assert len(design.examples) == 60
    for fold in design.folds:
        assert set(np.bincount(fold.test // 3)) <= {0, 3}
    caveats = caveats_of("Nguyen2017_L")
    assert {"sorted_by_class", "kept_together"} <= caveats.keys()
    assert "invalid" not in caveats.values()


def test_bnci2015_004_is_cut_from_its_cue_and_has_its_own_classes(monkeypatch):
    MENTAL_TASKS(monkeypatch)
    found = read("BNCI2015_004")
    assert_cut_from_the_cue(found, 7)
    assert [cue.label for cue in found[0][0].cues] == ["right_hand", "feet", "word_ass", "subtraction", "navigation"]
    assert "each cue is 3 s after" in notes_of(found[0][0])
    assert not doubts_of(found)


def test_earlier_settings_for_bnci2015_004_give_the_same_trials(monkeypatch):
    MENTAL_TASKS(monkeypatch)
    found = read("BNCI2015_004", {"tmin": 3, "tmax": 6}, classes=["count", "baseline"])
    assert_cut_from_the_cue(found, 3)
    assert [event.label for event in found[0][0].events] == ["count", "baseline", None, None, None]


def test_a_moabb_that_has_corrected_its_interval_is_not_corrected_again(monkeypatch):
    MENTAL_TASKS(monkeypatch)
    dataset = Moabb(name="BNCI2015_004", subjects=1)
    dataset._moabb_dataset.interval = [3, 10]
    assert [cue.onset for cue in next(dataset.recordings()).cues] == [4, 15, 26, 37, 48]


def test_the_cue_of_bnci2015_001_is_in_doubt_until_it_is_placed(monkeypatch):
    HAND_AND_FEET(monkeypatch)
    as_moabb, placed = read("BNCI2015_001"), read("BNCI2015_001", epoch_start=-3)
    assert pulse_times(*as_moabb[0]) == [3.25, 3.25]
    assert_cut_from_the_cue(placed, 5)
    assert (doubts_of(as_moabb), doubts_of(placed)) == ({"unplaced_cue"}, set())


def test_epoch_start_moves_the_cue_within_epochs(monkeypatch):
    write.weibo(monkeypatch)
    assert pulse_times(*read("Weibo2014", epoch_start=1)[0]) == [1.25] * 4
    with pytest.raises(InputError, match="between -5 and 3"):
        read("Weibo2014", epoch_start=-6)


def test_bnci2019_001_is_cut_from_its_class_events_and_its_eog_is_in_microvolts(monkeypatch):
    write.spinal_cord(monkeypatch)
    found = read("BNCI2019_001", eog=True)
    assert_cut_from_the_cue(found, 3)
    assert doubts_of(found) == {"unplaced_cue"}
    assert found[0][0].signals.std(axis=1) == pytest.approx([5] * 6, rel=0.2)


def test_bnci2003_004_is_in_microvolts(monkeypatch):
    write.berlin(monkeypatch)
    assert_cut_from_the_cue(read("BNCI2003_004"), 3.5)


@pytest.mark.parametrize(
    ("name", "writer", "rejected"),
    [
        ("Cho2017", write.cho, [[2, 3, 17]]),
        ("BNCI2015_004", MENTAL_TASKS, [[2], [1]]),
        (
            "BNCI2014_001",
            partial(write.graz, year=2014, files=["A01T.mat", "A01E.mat"], n_chans=25, sfreq=50, labels=[1, 2]),
            [[2], [1], [2], [1]],
        ),
    ],
)
def test_the_trials_that_only_the_files_reject_are_dropped_on_request(monkeypatch, name, writer, rejected):
    writer(monkeypatch)
    assert dropped_of(read(name, drop_artifacts=True)) == rejected
    kept = read(name)
    assert not any(dropped_of(kept))
    assert "dataset.drop_artifacts=true" in notes_of(kept[0][0])


def test_the_trials_that_moabb_marks_as_bad_are_kept_on_request(monkeypatch):
    write.pressel(monkeypatch)
    assert dropped_of(read("Pressel2016")) == [[2]]
    assert_cut_from_the_cue(read("Pressel2016", drop_artifacts=False), 3)
    write.weibo(monkeypatch)
    assert "dataset.drop_artifacts is ignored" in notes_of(read("Weibo2014", drop_artifacts=True)[0][0])


def test_the_beeps_of_aguilerarodriguez2025_are_not_artifacts(monkeypatch):
    write.aguilera(monkeypatch)
    assert_cut_from_the_cue(read("AguileraRodriguez2025", options={"sessions": [1]}), 2)


@pytest.mark.parametrize(
    ("name", "subject", "phase", "test_labels"),
    [
        ("Beetl2021_A", 1, "final", ["rest", "left_hand", None]),
        ("Beetl2021_B", 4, "final", ["left_hand", "right_hand", None]),
        ("Beetl2021_B", 4, "leaderboard", [None] * 3),
    ],
)
def test_beetls_test_trials_of_an_unknown_class_are_left_out(monkeypatch, name, subject, phase, test_labels):
    write.beetl(monkeypatch)
    (training, _), (test, _) = read(name, subjects=subject, options={"phase": phase})
    assert len(training.cues) == 4
    assert [event.label for event in test.events] == test_labels


@pytest.mark.parametrize(
    ("name", "writer", "both", "one"),
    [
        ("Ofner2017", write.ofner, {}, {"sessions": "1imagination"}),
        ("Pressel2016", write.pressel, {"options": {"include_pronounced": True}}, {}),
        ("Nieto2022", write.nieto, {}, {"classes": ["inner/up", "inner/down"]}),
    ],
)
def test_real_and_imagined_trials_together_get_a_caution(monkeypatch, name, writer, both, one):
    writer(monkeypatch)
    assert "mixed_tasks" in doubts_of(read(name, **both))
    assert "mixed_tasks" not in doubts_of(read(name, **one))


def test_c3_of_nieto2022_is_the_site_and_not_the_caps_label(monkeypatch):
    write.nieto(monkeypatch)
    dataset = Moabb(name="Nieto2022", subjects=1, channels=["C3", "Cz"])
    assert Outline.of(dataset, next(dataset.recordings())).ch_names == ("D19@biosemi128", "A1@biosemi128")


def test_eye_channels_zeros_and_a_file_that_moabb_skips(monkeypatch):
    write.stroke_gait(monkeypatch)
    found = read("Liu2025")
    assert (found[0][0].ch_names, list(found[0][0].spare_eog)) == (("C3", "Cz", "C4"), ["HEOR", "VEOU"])
    assert found[0][1].dropped == [(2, "has missing samples")]
    dataset = Moabb(name="Liu2025", subjects=1)
    assert len(list(dataset.recordings())) == 1
    (note,) = dataset.remarks().notes
    assert "Failed to load run-2.vhdr" in note


def test_a_dataset_that_was_not_reviewed_gets_a_note_and_has_its_epochs_separated(monkeypatch):
    write.weibo(monkeypatch)
    assert "has not checked" not in notes_of(read("Weibo2014")[0][0])
    monkeypatch.setattr(moabb_dataset, "FACTS", {})
    ((recording, _),) = read("Weibo2014")
    assert "has not checked" in notes_of(recording)
    assert recording.is_epoched


def test_the_facts_name_imagery_datasets_of_moabb():
    assert {Moabb(name=name)._moabb_dataset.paradigm for name in FACTS} == {"imagery"}


def test_a_stored_configuration_without_the_later_keys_is_read(monkeypatch):
    write.cho(monkeypatch)
    compose(overrides_of("Cho2017")).write(Path())
    stored = yaml.safe_load(Path("config.yaml").read_text())
    for key in ("drop_artifacts", "epoch_start", "sorted_by_class"):
        del stored["dataset"][key]
    Path("config.yaml").write_text(yaml.safe_dump(stored))
    (recording,) = compose([], config_file=Path("config.yaml").absolute()).dataset.build().recordings()
    assert (len(recording.cues), recording.in_order) == (24, False)
