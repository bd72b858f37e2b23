"""What a saved model says about the fixtures' recording, by each public way of asking."""

import mne
import numpy as np

RECORDING = "recording.edf"


def answers(model, folder):
    raw = mne.io.read_raw_edf(folder / RECORDING, verbose="error")
    signals = raw.get_data(list(model.ch_names), units="uV")[:, : 4 * model.n_times]
    trials = np.stack(np.split(signals, 4, axis=1))
    per_cue = model.predict(folder / RECORDING)[[f"p_{name}" for name in model.classes]]
    return {"predict": per_cue.to_numpy().tolist(), "predict_proba": model.predict_proba(trials).tolist()}
