"""A sweep's jobs by setting: those that differ only in their seed give one mean and its spread."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from mibench.evaluation.result import Result

SEED = "seed"


def seed_spread(scores: Sequence[float]) -> float | None:
    """The standard deviation, if there are several."""
    return stdev(scores) if len(scores) > 1 else None


@dataclass(frozen=True)
class Setting:
    swept: dict[str, str]
    results: list[Result]  # one for each seed

    def mean(self, score: Callable[[Result], float | None]) -> float | None:
        scores = [found for result in self.results if (found := score(result)) is not None]
        return fmean(scores) if len(scores) == len(self.results) else None

    @property
    def accuracy(self) -> float:
        return fmean(result.metrics.accuracy for result in self.results)

    @property
    def accuracy_sd(self) -> float | None:
        return seed_spread([result.metrics.accuracy for result in self.results])

    @property
    def interval(self) -> tuple[float, float]:
        """The mean of the seeds' intervals. More seeds do not narrow it: they test the same subjects."""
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
        return self.mean(lambda result: result.alone.accuracy if result.alone else None)


def by_setting(results: Iterable[Result], *, pool_seeds: bool = True) -> list[Setting]:
    """In the order of the jobs. An invalid score is never averaged with a sound one."""
    found: dict[object, Setting] = {}
    for place, result in enumerate(results):
        is_pooled = pool_seeds and SEED in result.swept
        swept = {key: value for key, value in result.swept.items() if not (is_pooled and key == SEED)}
        identity = (*swept.items(), result.leaky) if is_pooled else place
        found.setdefault(identity, Setting(swept, [])).results.append(result)
    return list(found.values())
