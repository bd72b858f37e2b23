"""The method x class ANOVA of tang2017. SciPy has no repeated-measures ANOVA; this is tested against statsmodels."""

import numpy as np

from mibench.core.errors import InputError


def method_by_class_anova(scores: np.ndarray) -> dict[str, tuple[float, int, int, float]]:
    """Two-way repeated-measures ANOVA of (subjects, methods, classes), with no sphericity correction.

    Returns (F, df1, df2, p) for "method", "class" and "interaction". F and p are NaN where nothing varies.
    """
    from scipy import special

    scores = np.asarray(scores, dtype=float)
    if scores.ndim != 3 or min(scores.shape) < 2 or not np.isfinite(scores).all():
        raise InputError(
            f"The ANOVA needs a score for each of at least 2 subjects, methods and classes; it has {scores.shape}."
        )
    effects = {}
    for name, axes in (("method", (1,)), ("class", (2,)), ("interaction", (1, 2))):
        contrasts = scores
        for axis in (1, 2):
            mean = contrasts.mean(axis=axis, keepdims=True)
            contrasts = contrasts - mean if axis in axes else mean
        effect = contrasts.mean(axis=0)
        df1 = int(np.prod([scores.shape[axis] - 1 for axis in axes]))
        df2 = df1 * (len(scores) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = (len(scores) * (effect**2).sum() / df1) / (((contrasts - effect) ** 2).sum() / df2)
        effects[name] = (float(ratio), df1, df2, float(special.fdtrc(df1, df2, ratio)))
    return effects
