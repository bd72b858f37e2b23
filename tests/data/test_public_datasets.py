"""BCI IV 2a and 2b on files written in their layouts, and MOABB on its fake dataset."""

import functools
import http.server
import socket
import threading

import numpy as np
import pytest
from scipy.io import savemat

from mibench.core.errors import InputError
from mibench.data import bciiv2
from mibench.data.bciiv2 import BciIv2a, BciIv2b
from mibench.data.moabb_dataset import Moabb
from tests.data.reading import trials_of
from tests.data.writers import write_gdf

CLASSES = ["left_hand", "right_hand", "feet", "tongue"]
STARTS = np.array([250, 2250, 4250, 6250])
LAYOUTS = {BciIv2a: (25, 2, [2, 4, 1, 3]), BciIv2b: (6, 3, [2, 1, 1, 2])}  # columns, seconds to the cue, labels


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """MOABB asks its NEMAR mirror before it looks at local files, unless told not to."""
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "upstream")
    monkeypatch.setenv("no_proxy", "*")
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **keywords):
        if host != "127.0.0.1":
            pytest.fail(f"a test tried to reach {host}")
        return look_up(host, *arguments, **keywords)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


def make_run(dataset, seed):
    """Return noise with a spike one second after each cue, on the channel whose number is the class's."""
    columns, delay, labels = LAYOUTS[dataset]
    signals = np.random.default_rng(seed).normal(0, 5, (8500, columns))
    signals[STARTS + (delay + 1) * 250, np.array(labels) - 1] = 90
    classes = np.array(["left hand", "right hand", "feet", "tongue"][: max(labels)], object)
    return {
        **{"X": signals, "trial": STARTS[:, None] + 1, "y": np.array(labels)[:, None], "fs": 250, "classes": classes},
        **{"artifacts": np.array([[0], [1], [0], [0]]), "gender": "female", "age": 22},
    }


def write_mat(folder, dataset):
    folder.mkdir(parents=True, exist_ok=True)
    calibration = make_run(dataset, 9) | {"trial": np.empty((0, 0)), "y": np.empty((0, 0))}
    for end, seeds in {"T": (0, 1, 2), "E": (3, 4)}.items():
        runs = [calibration] * (dataset is BciIv2a) + [make_run(dataset, seed) for seed in seeds]
        savemat(folder / f"{dataset.letter}01{end}.mat", {"data": np.array(runs, object)})


def write_competition(folder, dataset):
    columns, delay, labels = LAYOUTS[dataset]
    (folder / "true_labels").mkdir(parents=True)
    files = {"T": (0, 1, 2), "E": (3, 4)} if dataset is BciIv2a else {f"0{n + 1}{'TTTEE'[n]}": (n,) for n in range(5)}
    for end, seeds in files.items():
        signals, events = [np.ones((500, columns)), np.full((100, columns), np.nan)], [(0, 32766), (10, 276)]
        for seed in seeds:
            at = sum(map(len, signals))
            events += [(at, 32766), (at + STARTS[1], 1023), *((at + start, 768) for start in STARTS)]
            events += [
                (at + s + delay * 250, 783 if "E" in end else 768 + y) for s, y in zip(STARTS, labels, strict=True)
            ]
            signals += [make_run(dataset, seed)["X"], np.full((100, columns), np.nan)]
        name = f"{dataset.letter}01{end}"
        write_gdf(folder / f"{name}.gdf", np.vstack(signals).T, 250, ["EEG"] * columns, events)
        savemat(
            folder / "true_labels" / f"{name}.mat", {"classlabel": np.array(labels * len(seeds), np.uint8)[:, None]}
        )


@pytest.mark.parametrize("dataset", LAYOUTS)
@pytest.mark.parametrize("write", [write_mat, write_competition])
def test_the_planted_effect_is_one_second_after_each_cue(tmp_path, dataset, write):
    write(tmp_path / "in", dataset)
    columns, _, labels = LAYOUTS[dataset]
    found = list(dataset(root=str(tmp_path / "in"), eog=True).recordings())
    sessions_and_runs = ["11", "12", "13", "21", "22"] if dataset is BciIv2a else ["11", "21", "31", "41", "51"]
    assert [one.session + one.run for one in found] == sessions_and_runs
    for one in found:
        assert [cue.label for cue in one.cues] == [CLASSES[y - 1] for y in labels]
        for trial, y in zip(trials_of(one, one.ch_names), labels, strict=True):
            assert np.unravel_index(trial.argmax(), (columns, 1000)) == (y - 1, 250)
            assert trial.max() == pytest.approx(90, abs=0.01)
        assert np.isnan(one.signals).any() == (write is write_competition)
    clean = next(dataset(root=str(tmp_path / "in"), drop_artifacts=True).recordings())
    assert [event.label is None for event in clean.events] == [False, True, False, False]
    assert len(clean.ch_names) == columns - 3


@pytest.mark.slow
@pytest.mark.parametrize(("dataset", "name"), [(BciIv2a, "BNCI2014_001"), (BciIv2b, "BNCI2014_004")])
def test_moabb_reads_the_same_trials_from_the_same_files(tmp_path, monkeypatch, dataset, name):
    module = pytest.importorskip("moabb.datasets.bnci.bnci_2014")
    write_mat(tmp_path / "in", dataset)
    monkeypatch.setattr(module, "data_path", lambda url, *_: [str(tmp_path / "in" / url.rsplit("/", 1)[1])])
    ours, theirs = dataset(root=str(tmp_path / "in")).recordings(), Moabb(name=name, subjects=1).recordings()
    for one, other in zip(ours, theirs, strict=True):
        assert one.ch_names == other.ch_names
        assert [cue.label for cue in one.cues] == [cue.label for cue in other.cues]
        np.testing.assert_allclose(trials_of(one, one.ch_names), trials_of(other, one.ch_names), atol=1e-4)


def test_label_files_are_needed_and_are_not_signals(tmp_path):
    write_competition(tmp_path / "in", BciIv2a)
    with pytest.raises(InputError, match="only labels"):
        BciIv2a(root=str(tmp_path / "in" / "true_labels")).inventory()
    (tmp_path / "in" / "true_labels" / "A01E.mat").unlink()
    with pytest.raises(InputError, match=r"label file A01E\.mat"):
        list(BciIv2a(root=str(tmp_path / "in")).recordings())


@pytest.mark.parametrize(("keys", "message"), [({"subjects": 10}, "1-9"), ({"classes": ["feet"]}, "no class feet")])
def test_bad_keys_fail_before_any_download(keys, message):
    with pytest.raises(InputError, match=message):
        BciIv2b(**keys)


def test_a_mirror_that_serves_the_wrong_file_is_passed_over(tmp_path, monkeypatch):
    write_mat(tmp_path / "good" / "004-2014", BciIv2b)
    (tmp_path / "moved" / "004-2014").mkdir(parents=True)
    (tmp_path / "moved" / "004-2014" / "B01T.mat").write_text("<html>We have moved</html>")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(
            bciiv2, "MIRRORS", [f"http://127.0.0.1:{server.server_port}/{n}" for n in ("moved", "good")]
        )
        files = BciIv2b(subjects=1).inventory().files
        server.shutdown()
    assert files["B01T.mat"].read_bytes() == (tmp_path / "good" / "004-2014" / "B01T.mat").read_bytes()
    assert len(list(BciIv2b(subjects=1).recordings())) == 5


@pytest.mark.slow
def test_moabbs_fake_dataset_gives_the_epochs_that_mne_cuts():
    fake = pytest.importorskip("moabb.datasets.fake")
    import mne

    options = {"event_list": ["left_hand", "right_hand"], "n_sessions": 1, "n_runs": 1, "seed": 3, "n_events": 10}
    dataset = Moabb(name="FakeDataset", options=options, subjects=2)
    (recording,) = dataset.recordings()
    raw = fake.FakeDataset(**options)._get_single_subject_data(2)["0"]["0"]
    events = mne.find_events(raw, verbose="error")
    assert [(round(c.onset * 128), c.label) for c in recording.cues] == [(at, CLASSES[y - 1]) for at, _, y in events]
    np.testing.assert_allclose(recording.signals, raw.get_data("eeg") * 1e6, atol=1e-4)
    assert (dataset.class_names(), dataset.trial_seconds()) == (("left_hand", "right_hand"), 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "dataset.name"),
        ({"name": "BNCI2014001x"}, "Did you mean 'BNCI2014_001'"),
        ({"name": "BNCI2014_008"}, "p300"),
        ({"name": "FakeDataset", "classes": ["feet", "fake1"]}, "no class feet"),
    ],
)
def test_bad_moabb_keys(keys, message):
    pytest.importorskip("moabb")
    with pytest.raises(InputError, match=message):
        Moabb(**keys).class_names()
