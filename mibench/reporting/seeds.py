"""Groups a sweep's jobs by setting. Jobs that differ only in their seed give a mean and a standard deviation."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from mibench.evaluation.result import Result
from mibench.evaluation.swept_keys import SEED


def sd_over_seeds(scores: Sequence[float]) -> float | None:
    """Return the sample standard deviation of the scores, or None if there are fewer than two."""
    return stdev(scores) if len(scores) > 1 else None


@dataclass(frozen=True)
class Setting:
    """One combination of swept values, with its results. Its scores are means over the seeds."""

    swept: dict[str, str]
    results: list[Result]  # There is one for each seed.

    def mean(self, score: Callable[[Result], float | None]) -> float | None:
        """Return the mean of `score` over the seeds, or None if it is undefined for any of them."""
        scores = [found for result in self.results if (found := score(result)) is not None]
        return fmean(scores) if len(scores) == len(self.results) else None

    def own_metric(self, name: str) -> float | None:
        return self.mean(lambda result: result.metrics.others.get(name))

    @property
    def accuracy(self) -> float:
        return fmean(result.metrics.accuracy for result in self.results)

    @property
    def accuracy_sd(self) -> float | None:
        return sd_over_seeds([result.metrics.accuracy for result in self.results])

    @property
    def interval(self) -> tuple[float, float]:
        """The mean of the seeds' 95% intervals. More seeds do not narrow it, because they test the same subjects."""
        scores = [result.metrics for result in self.results]
        return fmean(one.accuracy_low for one in scores), fmean(one.accuracy_high for one in scores)

    @property
    def subject_accuracies(self) -> dict[str, float]:
        results = self.results
        names = dict.fromkeys(name for result in results for name in result.subjects)
        return {name: fmean(one.subjects[name].accuracy for one in results if name in one.subjects) for name in names}

    @property
    def validation(self) -> float:
        return fmean(result.validation.accuracy for result in self.results)

    @property
    def chance(self) -> float:
        return fmean(result.chance for result in self.results)

    @property
    def alone(self) -> float | None:
        """Under `protocol=calibration`, the accuracy of training on the calibration trials only."""
        return self.mean(lambda result: result.alone.accuracy if result.alone else None)


def by_setting(results: Iterable[Result], *, pool_seeds: bool = True) -> list[Setting]:
    """Group the results by setting, in the order of the jobs. An invalid score is never averaged with a valid one."""
    settings: dict[object, Setting] = {}
    for place, result in enumerate(results):
        is_pooled = pool_seeds and SEED in result.swept
        swept = {key: value for key, value in result.swept.items() if not (is_pooled and key == SEED)}
        identity = (*swept.items(), result.leaky) if is_pooled else place
        settings.setdefault(identity, Setting(swept, [])).results.append(result)
    return list(settings.values())
