"""Classical classifiers of feature vectors.

scikit-learn fits them; only their arrays are kept, so a saved model outlives its version of scikit-learn.
"""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from mibench.core.ranges import Positive, Positives, Several, Share
from mibench.data.trials import Trials
from mibench.models.base import Decoder, FitContext, FitReport, best_gain, flatten, softmax
from mibench.preprocessing.steps import check_class_repeats, feature_moments


@dataclass(kw_only=True)
class Refitting(Decoder):
    """A decoder that makes no choice on the validation trials. It is scored on them, and then learns them too."""

    @property
    def refits(self) -> bool:
        return True

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        self.refit(train, context)
        return FitReport()


@dataclass(kw_only=True)
class LinearDecoder(Refitting):
    precision: ClassVar[type] = np.float64  # of the features that scikit-learn is given

    def estimator(self) -> Any:
        raise NotImplementedError

    def refit(self, trials: Trials, context: FitContext) -> None:
        features: np.ndarray = flatten(trials).astype(self.precision, copy=False)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # collinear features and iteration limits are routine on EEG
            fitted = self.estimator().fit(features, trials.y)
        self.weights_, self.bias_ = fitted.coef_.T.astype(float), fitted.intercept_.astype(float)
        if len(trials.classes) == 2:
            self.weights_, self.bias_ = self.weights_ * [-0.5, 0.5], self.bias_ * [-0.5, 0.5]

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return softmax(flatten(trials) @ self.weights_ + self.bias_)

    def count_parameters(self) -> int:
        return int(self.weights_.size + self.bias_.size) // (2 if len(self.bias_) == 2 else 1)


@dataclass(kw_only=True)
class Lda(LinearDecoder):
    shrinkage: Share | Literal["auto"] | None = None

    def refit(self, trials: Trials, context: FitContext) -> None:
        check_class_repeats(trials, "LDA")
        super().refit(trials, context)

    def estimator(self) -> Any:
        from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

        return LinearDiscriminantAnalysis(solver="lsqr" if self.shrinkage else "svd", shrinkage=self.shrinkage or None)


@dataclass(kw_only=True)
class Logistic(LinearDecoder):
    # Its time goes to reading the features, and its solver stops long before their last digits matter.
    precision: ClassVar[type] = np.float32
    C: Positive = 1.0

    def estimator(self) -> Any:
        from sklearn.linear_model import LogisticRegression

        return LogisticRegression(C=self.C, max_iter=300)


@dataclass(kw_only=True)
class Svm(Refitting):
    """RBF support vector machines, one per class against the rest.

    `C` is chosen by cross-validation inside the training side, with its folds grouped by subject when
    there are several, else by block or trial.
    """

    C: Positive | Positives = 1.0
    inner_folds: Several = 10

    def _kernel(self, features: np.ndarray) -> np.ndarray:
        from scipy.spatial.distance import cdist

        scaled = (features - self.mean_) / self.spread_
        return np.exp(-cdist(scaled, self.support_, "sqeuclidean") / features.shape[1])

    def _gram(self, trials: Trials) -> np.ndarray:
        features = flatten(trials)
        self.mean_, self.spread_ = feature_moments(features)
        self.support_ = (features - self.mean_) / self.spread_
        return self._kernel(features)

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        gram, n_classes = self._gram(train), len(train.classes)
        units = train.groups("subject")
        units = units if len(units) > 1 else train.independent_groups()
        order = np.random.default_rng(context.seed).permutation(len(units))
        fold_of = np.empty(len(train), dtype=int)
        for place, unit in enumerate(order):
            fold_of[units[unit]] = place % self.inner_folds
        scores = {}
        for strength in np.atleast_1d(self.C).tolist():
            scores[strength] = np.zeros((len(train), n_classes))
            for fold in np.unique(fold_of):
                held = fold_of == fold
                duals, bias = _solve_svm(gram[~held][:, ~held], train.y[~held], n_classes, strength)
                scores[strength][held] = gram[held][:, ~held] @ duals + bias
        self.C_ = max(scores, key=lambda strength: (scores[strength].argmax(axis=1) == train.y).mean())
        self.gain_ = best_gain(scores[self.C_], train.y)
        self.refit(train, context)
        why = f"there are only {len(units)} subjects, blocks or trials to hold out, so each is a fold"
        return FitReport(
            details={"C": self.C_}, unused={"model.inner_folds": why} if self.inner_folds > len(units) else {}
        )

    def refit(self, trials: Trials, context: FitContext) -> None:
        duals, self.bias_ = _solve_svm(self._gram(trials), trials.y, len(trials.classes), self.C_)
        used = duals.any(axis=1)
        self.duals_, self.support_ = duals[used], self.support_[used]

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return softmax(self.gain_ * (self._kernel(flatten(trials)) @ self.duals_ + self.bias_))

    def count_parameters(self) -> int:
        return int(self.support_.size + self.duals_.size)


def _solve_svm(gram: np.ndarray, y: np.ndarray, n_classes: int, strength: float) -> tuple[np.ndarray, np.ndarray]:
    from sklearn.svm import SVC

    duals, bias = np.zeros((len(y), n_classes)), np.zeros(n_classes)
    for label in range(1 if n_classes == 2 else 0, n_classes):
        inside = y == label
        if inside.all() or not inside.any():
            bias[label] = 1 if inside.any() else -1
        else:
            machine = SVC(C=strength, kernel="precomputed").fit(gram, inside)
            duals[machine.support_, label], bias[label] = machine.dual_coef_[0], machine.intercept_[0]
    if n_classes == 2:
        duals[:, 0], bias[0] = -duals[:, 1], -bias[1]
    return duals, bias
