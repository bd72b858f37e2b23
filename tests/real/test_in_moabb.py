"""The estimator inside MOABB's own evaluation, on PhysioNet's files."""

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

import mibench

SUBJECTS = [1, 2, 4, 7, 15]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("as_epochs", [False, True])
def test_csp_scores_as_pyriemanns_does(real_data, tmp_path, as_epochs):
    from moabb.datasets import PhysionetMI
    from moabb.evaluations import CrossSubjectEvaluation
    from moabb.paradigms import LeftRightImagery
    from pyriemann.estimation import Covariances
    from pyriemann.spatialfilters import CSP

    dataset = PhysionetMI()
    dataset.subject_list, dataset.feet_runs = SUBJECTS, []
    dataset._load_data = lambda subject, runs, **_: [
        str(real_data / f"eegmmi/S{subject:03}/S{subject:03}R{run:02}.edf") for run in runs
    ]

    def scores(pipeline, **options):
        evaluation = CrossSubjectEvaluation(
            LeftRightImagery(), [dataset], overwrite=True, hdf5_path=tmp_path, **options
        )
        return evaluation.process({"one": pipeline}).sort_values("subject").score.to_numpy()

    # MOABB has filtered the trials already.
    unfiltered = ["model=csp_lda", "preprocessing.l_freq=null", "preprocessing.h_freq=null", "preprocessing.tmax=null"]
    ours = scores(mibench.estimator(*unfiltered, sfreq=None if as_epochs else 160), return_epochs=as_epochs)
    theirs = scores(make_pipeline(Covariances("oas"), CSP(6), LinearDiscriminantAnalysis()))
    assert theirs.mean() > 0.6
    np.testing.assert_allclose(ours, theirs, atol=0.005)
