"""MOABB's leave-one-subject-out on EEGMMI subjects 1-20, from local files. Run in the peers' environment.

python scripts/bench/peer_moabb.py csp_lda|tangent_lr|tangent_lr_log_euclidean EEGMMI_FOLDER JOBS
"""

from __future__ import annotations

import json
import os
import sys
import warnings
from pathlib import Path

os.environ |= {
    "MOABB_DOWNLOAD_PROVIDER": "upstream",
    "MNE_DATA": str(Path.cwd()),
    "_MNE_FAKE_HOME_DIR": str(Path.cwd()),
}

from moabb.datasets import PhysionetMI
from moabb.evaluations import CrossSubjectEvaluation
from moabb.paradigms import LeftRightImagery
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline


def _offline(event: str, arguments: tuple[object, ...]) -> None:
    if event == "socket.getaddrinfo" and arguments[0] not in ("127.0.0.1", "localhost", None):
        raise OSError(f"the benchmark downloads nothing, and MOABB asked for {arguments[0]}")


def main() -> None:
    name, root, jobs = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
    sys.addaudithook(_offline)
    warnings.simplefilter("ignore")
    dataset = PhysionetMI()
    # Only the left/right runs, which mibench also reads: MOABB would otherwise load the feet runs too.
    dataset.subject_list, dataset.feet_runs = list(range(1, 21)), []
    dataset._load_data = lambda subject, runs, **_: [
        str(root / f"S{subject:03}/S{subject:03}R{run:02}.edf") for run in runs
    ]
    steps = {
        "csp_lda": (CSP(6), LinearDiscriminantAnalysis()),
        "tangent_lr": (TangentSpace(), LogisticRegression()),
        "tangent_lr_log_euclidean": (TangentSpace({"mean": "logeuclid", "map": "riemann"}), LogisticRegression()),
    }[name]
    evaluation = CrossSubjectEvaluation(LeftRightImagery(), [dataset], n_jobs=jobs, overwrite=True, hdf5_path=".")
    results = evaluation.process({name: make_pipeline(Covariances("oas"), *steps)})
    print(
        json.dumps({str(subject): float(score) for subject, score in zip(results.subject, results.score, strict=True)})
    )


if __name__ == "__main__":
    main()
