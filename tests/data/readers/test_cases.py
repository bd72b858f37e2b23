"""Small synthetic files that are each easy to misread in one way. Most have a pulse 1 s after each cue."""

from collections import Counter

import numpy as np
import pytest

from mibench.cli.main import main
from mibench.core.errors import InputError
from mibench.data.electrodes.positions import position
from mibench.data.recordings import Recordings
from mibench.runs.design import judge_design
from tests.data.reading import cut_all, notes_of, read_one
from tests.support import QUIET, design_of

CODES, GRAZ, NAMES = [1, 2], [769, 770], ["left", "right"]
FOUR = ("C3", "Cz", "C4", "Pz")
# Each case lists the classes, the dataset keys, the trials per class, the dropped trials, the channels or their number,
# and the counts of the other events.
CASES = {
    "sidecar-first-row/bids": (CODES, {}, (6, 6), [], FOUR, {"boundary": 1}),
    "sidecar-first-row/blank": (["c1", "c2"], {}, (6, 6), [], FOUR, {"start": 1}),
    "sidecar-first-row/text": (CODES, {}, (6, 6), [], FOUR, {"start": 1}),
    "trigger-transition": (CODES, {}, (6, 6), [], 3, {"3": 12}),
    "bids-wrong-column": (CODES, {"events": "hand"}, (6, 6), [], FOUR, {}),
    "bids-two-tasks": (NAMES, {"task": "imagery"}, (6, 6), [], FOUR, {}),
    "openvibe-csv": (GRAZ, {}, (6, 6), [], 3, {"768": 12, "786": 12, "781": 12, "33282": 4}),
    "eeglab-epochs-extra-events": (NAMES, {}, (6, 6), [], FOUR, {}),
    "muselsl-unnamed-marker": (CODES, {}, (3, 3), [], 4, {}),
    "mind-monitor": (CODES, {}, (2, 2), [], 4, {"/muse/elements/blink": 1, "/muse/elements/jaw_clench": 1}),
    "bids-bad-spans": (NAMES, {}, (6, 4), [3, 7], FOUR, {"BAD_movement": 2}),
    "biosemi-pause": (CODES, {}, (6, 4), [3, 7], FOUR, {}),
    "bids-inherited-channels": (NAMES, {}, (6, 6), [], FOUR, {}),
    "emotiv-pro": (CODES, {}, (3, 3), [], ("AF3", "T7", "Pz", "T8", "AF4"), {}),
    "xdf-unicorn": (CODES, {}, (1, 1), [], 8, {}),
    "brainflow-raw": (CODES, {"channel_names": [f"E{n}" for n in range(8)]}, (1, 1), [], 8, {}),
    "openbci-session-folder": (CODES, {}, (1, 1), [], 8, {}),
    "biosig-pair": (GRAZ, {}, (6, 6), [], FOUR, {}),
    "edf-one-record-short": (CODES, {}, (6, 6), [], FOUR, {}),
    "xdf-cut-footer": (CODES, {}, (6, 6), [], FOUR, {}),
}


@pytest.mark.parametrize("name", CASES)
def test_trials_channels_and_events(real_data, name):
    classes, keys, counts, lost, channels, others = CASES[name]
    ((recording, part),) = cut_all(real_data / "cases" / name, classes, **keys)
    is_left = np.array([event.label == str(classes[0]) for event in part.events])
    assert ((is_left.sum(), (~is_left).sum()), [number for number, _ in part.dropped]) == (counts, lost)
    assert channels in (recording.ch_names, len(recording.ch_names))
    assert Counter(event.name for event in recording.events if not event.label) == others
    assert recording.bad_channels == ((("Pz", "marked bad"),) if "inherited" in name else ())
    if name != "openbci-session-folder":  # That recording has no pulses.
        first = part.signals[:, 0] - np.median(part.signals[:, 0], axis=1, keepdims=True)
        np.testing.assert_allclose(first[:, round(recording.sfreq)], np.where(is_left, 300, -300), atol=50)


@pytest.mark.parametrize(
    ("name", "classes", "key"), [("bids-wrong-column", CODES, "events"), ("bids-two-tasks", NAMES, "task")]
)
def test_an_ambiguous_case_asks_for_a_dataset_key(real_data, name, classes, key):
    with pytest.raises(InputError, match=f"Set dataset.{key}"):
        cut_all(real_data / "cases" / name, classes)


def test_lengths_notes_and_channels_of_particular_cases(real_data):
    cases = real_data / "cases"
    assert read_one(cases / "mind-monitor").signals.shape == (4, 4864)
    assert list(read_one(cases / "bids-inherited-channels").spare_eog) == ["X2"]
    assert "second copy" in Recordings(root=str(cases / "openbci-session-folder")).inventory().notes[0]
    for name in ("edf-one-record-short", "xdf-cut-footer"):
        assert read_one(cases / name).seconds == 63 and "as far as it goes" in notes_of(read_one(cases / name))
    cap = read_one(cases / "biosemi-128", NAMES)
    # These are BioSemi's C1 to C6.
    assert len(cap.cues) == 2 and all(position(name)[0] > 0 for name in cap.ch_names[64:70])


def test_too_few_trials_are_refused_and_classes_in_blocks_are_invalid(real_data, capsys):
    common = ["dataset=recordings", "dataset.classes=[1,2]", "model=csp_lda", "protocol=within_subject", *QUIET]
    assert (
        main(["run", *common, f"dataset.root={real_data}/cases/few-trials-traceback/each4.edf", "protocol.folds=2"])
        == 2
    )
    assert "LDA needs two training trials" in capsys.readouterr().err
    design = design_of(*common, f"dataset.root={real_data}/cases/classes-in-blocks")
    assert any(caveat.is_invalid for caveat in judge_design(design).caveats)
