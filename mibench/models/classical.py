"""Classical classifiers of feature vectors: LDA, logistic regression and the SVM.

scikit-learn fits them, but only the fitted arrays are kept, so a saved model also loads with another version of
scikit-learn.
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
    """A decoder that makes no choice on the validation trials, and is refitted with them after they are scored."""

    @property
    def refits(self) -> bool:
        return True

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        self.refit(train, context)
        return FitReport()


@dataclass(kw_only=True)
class LinearDecoder(Refitting):
    """A decoder whose probabilities are `softmax(features @ weights_ + bias_)`."""

    precision: ClassVar[type] = np.float64  # scikit-learn is given the features in this type.

    def estimator(self) -> Any:
        """Return the unfitted scikit-learn estimator that finds the weights."""
        raise NotImplementedError

    def refit(self, trials: Trials, context: FitContext) -> None:
        features: np.ndarray = flatten(trials).astype(self.precision, copy=False)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Collinear features and iteration limits are routine on EEG.
            fitted = self.estimator().fit(features, trials.y)
        self.weights_, self.bias_ = fitted.coef_.T.astype(float), fitted.intercept_.astype(float)
        if len(trials.classes) == 2:
            # scikit-learn gives one logit for two classes. Half of it goes to each class, with opposite signs.
            self.weights_, self.bias_ = self.weights_ * [-0.5, 0.5], self.bias_ * [-0.5, 0.5]

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return softmax(flatten(trials) @ self.weights_ + self.bias_)

    def count_parameters(self) -> int:
        return int(self.weights_.size + self.bias_.size) // (2 if len(self.bias_) == 2 else 1)


@dataclass(kw_only=True)
class Lda(LinearDecoder):
    """Linear discriminant analysis. `shrinkage="auto"` shrinks the covariance by the Ledoit-Wolf formula."""

    shrinkage: Share | Literal["auto"] | None = None

    def refit(self, trials: Trials, context: FitContext) -> None:
        check_class_repeats(trials, "LDA")
        super().refit(trials, context)

    def estimator(self) -> Any:
        from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

        return LinearDiscriminantAnalysis(solver="lsqr" if self.shrinkage else "svd", shrinkage=self.shrinkage or None)


@dataclass(kw_only=True)
class Logistic(LinearDecoder):
    """Logistic regression with an L2 penalty. A smaller `C` is a stronger penalty."""

    # Single precision is faster, because most of the time is spent reading the features. It is also enough, because the
    # solver stops long before their last digits matter.
    precision: ClassVar[type] = np.float32
    C: Positive = 1.0

    def estimator(self) -> Any:
        from sklearn.linear_model import LogisticRegression

        return LogisticRegression(C=self.C, max_iter=300)


@dataclass(kw_only=True)
class Svm(Refitting):
    """Support vector machines with an RBF kernel on standardised features, one per class against the rest.

    `C` is chosen by cross-validation within the training trials, in `inner_folds` folds. The folds hold out whole
    subjects if there are several, and otherwise whole blocks or trials.
    """

    C: Positive | Positives = 1.0
    inner_folds: Several = 10

    def _kernel(self, features: np.ndarray) -> np.ndarray:
        """Return the RBF kernel between the features and `support_`, with gamma = 1 / the number of features."""
        from scipy.spatial.distance import cdist

        scaled = (features - self.mean_) / self.spread_
        return np.exp(-cdist(scaled, self.support_, "sqeuclidean") / features.shape[1])

    def _gram(self, trials: Trials) -> np.ndarray:
        """Fit the standardisation, make every trial a candidate support vector, and return their kernel matrix."""
        features = flatten(trials)
        self.mean_, self.spread_ = feature_moments(features)
        self.support_ = (features - self.mean_) / self.spread_
        return self._kernel(features)

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        gram, n_classes = self._gram(train), len(train.classes)
        groups = train.groups("subject")
        groups = groups if len(groups) > 1 else train.independent_groups()
        order = np.random.default_rng(context.seed).permutation(len(groups))
        fold_of = np.empty(len(train), dtype=int)
        for place, group in enumerate(order):
            fold_of[groups[group]] = place % self.inner_folds
        scores = {}
        for cost in np.atleast_1d(self.C).tolist():
            scores[cost] = np.zeros((len(train), n_classes))
            for fold in np.unique(fold_of):
                held_out = fold_of == fold
                duals, bias = _solve_svm(gram[~held_out][:, ~held_out], train.y[~held_out], n_classes, cost)
                scores[cost][held_out] = gram[held_out][:, ~held_out] @ duals + bias
        self.C_ = max(scores, key=lambda cost: (scores[cost].argmax(axis=1) == train.y).mean())
        self.gain_ = best_gain(scores[self.C_], train.y)
        self.refit(train, context)
        reason = f"there are only {len(groups)} subjects, blocks or trials to hold out, so each is a fold"
        return FitReport(
            details={"C": self.C_}, unused={"model.inner_folds": reason} if self.inner_folds > len(groups) else {}
        )

    def refit(self, trials: Trials, context: FitContext) -> None:
        duals, self.bias_ = _solve_svm(self._gram(trials), trials.y, len(trials.classes), self.C_)
        used = duals.any(axis=1)
        self.duals_, self.support_ = duals[used], self.support_[used]

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return softmax(self.gain_ * (self._kernel(flatten(trials)) @ self.duals_ + self.bias_))

    def count_parameters(self) -> int:
        return int(self.support_.size + self.duals_.size)


def _solve_svm(gram: np.ndarray, y: np.ndarray, n_classes: int, cost: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the dual coefficients (trials, classes) and the biases of one-against-rest SVMs with C = `cost`."""
    from sklearn.svm import SVC

    duals, bias = np.zeros((len(y), n_classes)), np.zeros(n_classes)
    for label in range(1 if n_classes == 2 else 0, n_classes):
        in_class = y == label
        if in_class.all() or not in_class.any():
            bias[label] = 1 if in_class.any() else -1
        else:
            machine = SVC(C=cost, kernel="precomputed").fit(gram, in_class)
            duals[machine.support_, label], bias[label] = machine.dual_coef_[0], machine.intercept_[0]
    if n_classes == 2:
        duals[:, 0], bias[0] = -duals[:, 1], -bias[1]
    return duals, bias
