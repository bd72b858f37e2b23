"""Small files in the layouts of MOABB's datasets, for MOABB's own readers. Only where it finds them is patched.

A trial has a pulse on the first channel, `PULSE_SECONDS` after its true cue.
"""

import importlib
import io
import zipfile
from pathlib import Path

import edfio
import numpy as np
from scipy.io import savemat

from tests.data.writers import write_gdf

PULSE, PULSE_SECONDS = 90, 0.25


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(0, 5, shape)


def continuous(n_chans, sfreq, cues, seconds, seed=0):
    signals = noise(n_chans, round(seconds * sfreq), seed=seed)
    signals[0, np.round((np.array(cues) + PULSE_SECONDS) * sfreq).astype(int)] = PULSE
    return signals


def epochs(count, n_chans, sfreq, cue, seconds, seed=0):
    return np.stack([continuous(n_chans, sfreq, [cue], seconds, (seed, one)) for one in range(count)])


def cells(items, shape=-1):
    """Return a MATLAB cell array, which NumPy would otherwise merge into one array of numbers."""
    array = np.empty(len(items), object)
    for index, item in enumerate(items):
        array[index] = item
    return array.reshape(shape)


def module(name):
    return importlib.import_module(f"moabb.datasets.{name}")


def serve(monkeypatch, name, found):
    """Make a dataset's `data_path` return `found`."""
    monkeypatch.setattr(getattr(importlib.import_module("moabb.datasets"), name), "data_path", lambda *_, **__: found)


def cho(monkeypatch, count=12, sfreq=128):
    """Each class has its epochs of -2 to 5 s end to end, with the offsets of a DC amplifier. The rate is lowered."""
    fields, event = {}, np.zeros((count, 7 * sfreq))
    event[:, 2 * sfreq - 1] = 1
    for seed, side in enumerate(("left", "right")):
        offsets = 600 * noise(count, 68, 1, seed=seed + 2)
        fields[f"imagery_{side}"] = np.hstack(epochs(count, 68, sfreq, 2 - 1 / sfreq, 7, seed) + offsets)
    bad = {"bad_trial_idx_voltage": cells([[2, 3], []]), "bad_trial_idx_mi": cells([[3], [5]])}
    fields |= {"imagery_event": event.ravel(), "srate": sfreq, "frame": [-2000, 5000], "bad_trial_indices": bad}
    savemat("s01.mat", {"eeg": fields})
    serve(monkeypatch, "Cho2017", "s01.mat")


def graz(monkeypatch, year, files, n_chans, sfreq, labels, delay=3):
    """Each file has two runs. The first rejects its second trial, and the second rejects its first."""
    starts = 1 + 11 * np.arange(len(labels))
    for number, name in enumerate(files):
        runs = [
            {
                "X": continuous(n_chans, sfreq, starts + delay, starts[-1] + 11, (number, run)).T,
                "trial": starts[:, None] * sfreq + 1,
                "y": np.array(labels)[:, None],
                "classes": np.array(["WORD", "SUB", "NAV", "HAND", "FEET"][: max(labels)], object),
                "artifacts": (np.arange(len(labels)) == 1 - run)[:, None].astype(np.uint8),
                **{"fs": sfreq, "gender": "male", "age": 30},
            }
            for run in (0, 1)
        ]
        savemat(name, {"data": np.array(runs, object)})
    monkeypatch.setattr(module(f"bnci.bnci_{year}"), "data_path", lambda url, *_: [url.rsplit("/", 1)[1]])


def berlin(monkeypatch):
    """BCI III IVa stores whole numbers of 0.1 µV."""
    cues, content = np.array([2, 8, 14]), io.BytesIO()
    marks = {"pos": cues * 100, "y": [1, 2, np.nan], "className": cells(["right", "foot"])}
    counts = (continuous(118, 100, cues, 20).T * 10).round().astype(np.int16)
    savemat(content, {"cnt": counts, "mrk": marks, "nfo": {"fs": 100}})
    with zipfile.ZipFile("aa.zip", "w") as archive:
        archive.writestr("100Hz/data_set_IVa_aa.mat", content.getvalue())
    monkeypatch.setattr(module("bnci.bnci_2003"), "data_path", lambda *_: ["aa.zip"])


def graz_gdf(path, names, codes, seed=0):
    """A trial starts 2 s before its class event. MNE does not recognise the unit of these files."""
    cues = 3 + 8 * np.arange(len(codes))
    events = [*((cue * 128 - 256, 768) for cue in cues), *zip(cues * 128, codes, strict=True)]
    write_gdf(path, continuous(len(names), 128, cues, cues[-1] + 6, seed), 128, names, events)
    path.write_bytes(path.read_bytes().replace(b"\xb5V      ", b"V       "))
    return str(path)


def spinal_cord(monkeypatch):
    names = ["C3", "Cz", "C4", "eog-l", "eog-m", "eog-r"]
    serve(monkeypatch, "BNCI2019_001", [graz_gdf(Path("run.gdf"), names, [776, 779, 777])])


def ofner(monkeypatch):
    names = [*(f"eeg-{one}" for one in range(61)), "eog-l", "eog-m", "eog-r", *(f"glove{one}" for one in range(32))]
    files = {
        session: [graz_gdf(Path(f"{session}.gdf"), names, [1536, 1542], seed)]
        for seed, session in enumerate(("execution", "imagination"))
    }
    monkeypatch.setattr(module("upper_limb").Ofner2017, "data_path", lambda _, subject, session: files[session])


def weibo(monkeypatch, labels=(2, 1, 1, 2)):
    savemat("subject_1.mat", {"data": epochs(len(labels), 64, 200, 3, 8).transpose(1, 2, 0), "label": labels})
    serve(monkeypatch, "Weibo2014", "subject_1.mat")


def wairagkar(monkeypatch):
    """A cell holds one channel of one trial, by channel, class and trial."""
    signals = epochs(9, 21, 1024, 3, 6).reshape(3, 3, 21, -1).transpose(2, 0, 1, 3)
    savemat("Participant1.mat", {"Participant1": cells(list(signals.reshape(21 * 9, -1)), (21, 3, 3))})
    serve(monkeypatch, "Wairagkar2018", "Participant1.mat")


def upper_limb_competition(monkeypatch):
    """The third day's labels are in MOABB's source, so its file needs all 150 trials."""
    paths = {}
    for seed, (split, count) in enumerate({"training": 3, "validation": 3, "test": 150}.items()):
        fields = {"x": epochs(count, 3, 250, 6, 10.004, seed).T, "clab": cells(["C3", "Cz", "C4"]), "y": np.eye(3)}
        paths[split] = f"{split}.mat"
        savemat(paths[split], {"epo": fields})
    dataset = module("bcicomp2020_upper_limb").BCIComp2020UpperLimb
    monkeypatch.setattr(dataset, "_download_all_splits", lambda *_, **__: paths)


def kaneshiro(monkeypatch):
    signals = epochs(6, 124, 62.5, 0, 0.512).transpose(1, 2, 0)
    savemat("S1.mat", {"X_3D": signals, "categoryLabels": [3, 1, 2, 6, 5, 4], "Fs": 62.5})
    serve(monkeypatch, "Kaneshiro2015", "S1.mat")


def pressel(monkeypatch):
    """The last three columns are the modality, the word, and 2 for an artifact."""
    columns = [[1, 1, 1], [1, 2, 2], [1, 2, 1], [1, 1, 1], [2, 1, 1], [2, 2, 1]]
    savemat("S01_EEG.mat", {"EEG": np.hstack([epochs(6, 6, 1024, 0, 4).reshape(6, -1), columns])})
    serve(monkeypatch, "Pressel2016", "S01_EEG.mat")


def nguyen(monkeypatch, count=10):
    trials = cells(list(noise(2 * count, 64, 1280)), (2, count))
    savemat("sub.mat", {"eeg_data_wrt_task_rep_no_eog_256Hz_last_beep": trials})
    serve(monkeypatch, "Nguyen2017_L", "sub.mat")


def stieger(monkeypatch):
    """Trials of different lengths start 2 s before the target. The first has an artifact, and the third is short."""
    lengths, rate = (4, 6, 1, 3.5), 250
    signals = [continuous(3, rate, [2], length + 3, seed) for seed, length in enumerate(lengths)]
    trials = [
        {"artifact": int(index == 0), "triallength": length, "targetnumber": 1 + index // 2}
        for index, length in enumerate(lengths)
    ]
    fields = {
        "data": cells(signals),
        "time": cells([np.arange(one.shape[1]) * 1000 / rate - 2000 for one in signals]),
        "TrialData": np.array(trials, object),
        "chaninfo": {"label": cells(["C3", "CZ", "C4"]), "noisechan": []},
        "SRATE": rate,
    }
    savemat("S1_Session_1.mat", {"BCI": fields})
    serve(monkeypatch, "Stieger2021", ["S1_Session_1.mat"])


def beetl(monkeypatch):
    """Write subject 1 of dataset A and subject 4 of B, for both phases. The test labels have three classes."""
    for phase in ("finalMI", "leaderboardMI"):
        arrays = {
            "S1/training/race1_padsData": epochs(4, 63, 500, 0, 4) * 1e-6,
            "S1/training/race1_padsLabel": np.arange(4),
            "S1/testing/race6_padsData": epochs(3, 63, 500, 0, 4, 1) * 1e-6,
            "S4/training/training_s4X": epochs(4, 32, 200, 0, 4),
            "S4/training/training_s4y": np.arange(4),
            "S4/testing/testing_s4X": epochs(3, 32, 200, 0, 4, 1),
        }
        for name, array in arrays.items():
            Path(phase, name).parent.mkdir(parents=True, exist_ok=True)
            np.save(Path(phase, name), array)
    np.savetxt("final_MI_label.txt", [0, 1, 2] * 5, fmt="%d")
    for name in ("Beetl2021_A", "Beetl2021_B"):
        serve(monkeypatch, name, ["."])


def aguilera(monkeypatch):
    """OpenViBE marks each word, and also each beep within its trial."""
    names, cues = module("aguilera_rodriguez2025")._CH_NAMES, [2, 8]
    signals = [
        edfio.EdfSignal(row, 100, label=name, physical_dimension="uV")
        for name, row in zip(names, continuous(24, 100, cues, 14), strict=True)
    ]
    marks = [(cue, f"Label_0{word}") for word, cue in enumerate(cues, 1)] + [(cue + 1.4, "Beep") for cue in cues]
    annotations = [edfio.EdfAnnotation(at, None, f"OVTK_StimulationId_{name}") for at, name in marks]
    edfio.Edf(signals, annotations=annotations).write("S1.edf")
    serve(monkeypatch, "AguileraRodriguez2025", ["S1.edf"])


def nieto(monkeypatch):
    """A run of spoken words, and then one of inner speech, on BioSemi's cap of 128 electrodes."""
    names = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 33)]
    status = np.zeros(14 * 64)
    status[np.array([1, 2, 7, 8]) * 64] = [21, 31, 22, 32]
    signals = [
        edfio.BdfSignal(row, 64, label=name, physical_dimension="uV")
        for name, row in zip(names, continuous(128, 64, [2.5, 8.5], 14), strict=True)
    ]
    whole = (-(2**23), 2**23 - 1)
    edfio.Bdf([*signals, edfio.BdfSignal(status, 64, label="Status", physical_range=whole)]).write("ses.bdf")
    serve(monkeypatch, "Nieto2022", "ses.bdf")


def stroke_gait(monkeypatch):
    """Liu2025's first run has Neuracle's channels and 50 ms of zeros in its second trial. The next is damaged."""
    import pybv

    folder, signals = Path("sub-01/ses-pre/eeg"), continuous(6, 200, [2, 9], 16)
    signals[:, 2000:2010] = 0
    pybv.write_brainvision(
        data=signals * 1e-6,
        sfreq=200,
        ch_names=["C3", "Cz", "C4", "ECG", "HEOR", "VEOU"],
        fname_base="run-1",
        folder_out=folder,
        events=np.array([[400, 3], [1800, 9]]),
    )
    (folder / "run-2.vhdr").write_text("damaged")
    serve(monkeypatch, "Liu2025", str(Path.cwd()))
