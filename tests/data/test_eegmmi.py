import hashlib
import shutil
import ssl
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer

import mne
import numpy as np
import pytest
import trustme

from mibench.core.errors import InputError
from mibench.core.hashing import file_digest
from mibench.data import downloads, eegmmi
from mibench.data.eegmmi import Eegmmi
from tests.support import free_port, load

NAMES = [f"S001/S001R{run:02}.edf" for run in (4, 8, 12)]
BODIES = {name: name.encode() * 1000 for name in NAMES}


@pytest.fixture
def host(monkeypatch):
    """Serve a mock of PhysioNet on loopback. It answers with each of `faults` in turn, and then correctly."""
    checksums = {name: hashlib.sha256(body).hexdigest() for name, body in BODIES.items()}
    monkeypatch.setattr(eegmmi, "published_checksums", lambda: checksums)
    monkeypatch.setattr(downloads, "_FIRST_PAUSE_SECONDS", 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            fault, body = server.faults.pop(0) if server.faults else None, BODIES[self.path[1:]]
            self.send_response(503 if fault == "busy" else 200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write({"cut": body[:100], "corrupt": body[::-1]}.get(fault, body))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.faults, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetched(host):
    return [path.read_bytes() for path in Eegmmi(subjects=1, url=host.url).inventory().files.values()]


@pytest.mark.parametrize("faults", [[], ["busy", "cut"], ["corrupt"]])
def test_download_retries_and_is_not_repeated(host, faults):
    host.faults += faults
    assert fetched(host) == fetched(host) == list(BODIES.values())
    assert len(host.requests) == 3 + len(faults)


def test_a_corrupt_download_leaves_no_file(host, tmp_path):
    host.faults += ["corrupt"] * 3
    with pytest.raises(InputError, match="SHA-256"):
        fetched(host)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_corrupted_file_in_the_cache_is_fetched_again(host, tmp_path):
    fetched(host)
    next(tmp_path.rglob("S001R08.edf")).write_bytes(BODIES[NAMES[1]][::-1])
    assert fetched(host) == list(BODIES.values())


def test_intact_copies_from_mne_are_reused(host, tmp_path):
    folder = tmp_path / "MNE-eegbci-data/files/eegmmidb/1.0.0"
    (folder / "S001").mkdir(parents=True)
    (folder / NAMES[0]).write_bytes(BODIES[NAMES[0]])
    (folder / NAMES[1]).write_bytes(b"damaged")
    assert fetched(host) == list(BODIES.values())
    assert host.requests == [f"/{name}" for name in NAMES[1:]]


def test_offline_says_how_to_use_a_local_copy(host):
    with pytest.raises(InputError, match=r"dataset\.root=FOLDER"):
        Eegmmi(subjects=1, url=f"http://127.0.0.1:{free_port()}").inventory()


@pytest.mark.parametrize("known_to", ["nobody", "certifi", "SSL_CERT_FILE"])
def test_a_certificate_counts_if_certifi_or_the_system_knows_its_authority(host, known_to, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(root := str(tmp_path / "root.pem"))
    accept, host.url = host.get_request, host.url.replace("http", "https")
    host.get_request = lambda: (context.wrap_socket((accepted := accept())[0], server_side=True), accepted[1])
    if known_to == "nobody":
        with pytest.raises(InputError, match=r"certificate is not trusted.*SSL_CERT_FILE") as refusal:
            fetched(host)
        assert "offline" not in str(refusal.value)
        return
    if known_to == "certifi":
        monkeypatch.setattr(downloads.certifi, "where", lambda: root)
    else:
        monkeypatch.setenv(known_to, root)
    assert fetched(host) == list(BODIES.values())


def test_complete_regular_subjects_are_the_default_in_any_layout(tmp_path):
    for subject, folder, runs in [
        (1, "S001", (4, 8, 12)),
        (2, "", (4, 8, 12)),
        (3, "a/b", (4,)),
        (88, "x", (4, 8, 12)),
    ]:
        (tmp_path / "root" / folder).mkdir(parents=True, exist_ok=True)
        for run in runs:
            (tmp_path / "root" / folder / f"s{subject:03}r{run:02}.EDF").touch()
    inventory = Eegmmi(root="root").inventory()
    assert {name[:4] for name in inventory.files} == {"S001", "S002"}
    assert all(part in " ".join(inventory.notes) for part in ("2 complete subjects", "12: subject 3", "88"))
    assert len(Eegmmi(root="root", subjects=88).inventory().files) == 3


def test_registry_matches_the_real_files(real_data):
    assert eegmmi.published_checksums()[NAMES[0]] == file_digest(real_data / "eegmmi" / NAMES[0])


def test_trials_equal_mnes_epochs(real_data):
    overrides = ["dataset.subjects=1", "dataset.runs=[4]", "preprocessing.baseline=null"]
    _, trials = load("dataset=eegmmi", f"dataset.root={real_data}/eegmmi", *overrides)
    raw = mne.io.read_raw_edf(real_data / "eegmmi" / NAMES[0], verbose="error")
    events, _ = mne.events_from_annotations(raw, {"T1": 1, "T2": 2}, verbose="error")
    epochs = mne.Epochs(raw, events, tmin=0, tmax=655 / 160, baseline=None, verbose="error")
    np.testing.assert_allclose(trials.X, epochs.get_data(verbose="error") * 1e6, atol=1e-3)
    assert trials.y.tolist() == (events[:, 2] - 1).tolist()
    assert trials.classes == ("left_hand", "right_hand")


@pytest.mark.parametrize(
    ("overrides", "runs", "count"),
    [
        (["dataset.task=fists_feet"], {"6", "10", "14"}, 45),
        (["dataset.task=fists_feet_rest"], {"6", "10", "14"}, 90),
        (["dataset.task=four_class"], {"4", "6", "8", "10", "12", "14"}, 90),
        (["dataset.executed=true", "dataset.runs=[3]"], {"3"}, 15),
    ],
)
def test_tasks(real_data, overrides, runs, count):
    _, trials = load("dataset=eegmmi", f"dataset.root={real_data}/eegmmi", "dataset.subjects=1", *overrides)
    assert (set(trials.run), len(trials), len(Counter(trials.y))) == (runs, count, len(trials.classes))


def test_a_subject_at_128_hz_is_resampled(real_data):
    overrides = ["dataset.subjects=88", "dataset.task=fists_feet", "dataset.runs=10"]
    _, trials = load("dataset=eegmmi", f"dataset.root={real_data}/formats/edf", *overrides)
    assert (trials.sfreq, trials.X.shape[1:]) == (160, (64, 656))


def test_a_truncated_file_is_refused(real_data, cli, tmp_path):
    copy = shutil.copytree(real_data / "eegmmi/S001", tmp_path / "S001", copy_function=shutil.copyfile)
    (copy / "S001R08.edf").write_bytes((copy / "S001R08.edf").read_bytes()[:1_000_000])
    status, output = cli("run", "dataset=eegmmi", f"dataset.root={copy}", "protocol=kfold")
    assert (status, "S001R08.edf" in output) == (2, True)
