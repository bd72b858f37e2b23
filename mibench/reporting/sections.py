"""The section that a group of runs has on the page of a sweep or a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.ranking import Group, RankedRun
from mibench.evaluation.result import Selected
from mibench.evaluation.selected import Selection
from mibench.reporting.leaderboard import Board
from mibench.reporting.methods import methods_paragraph
from mibench.reporting.pages import Picture
from mibench.reporting.selections import beside_the_best_row, methods_sentences
from mibench.reporting.tables import Table, interval_sentence, number, setting

TEMPLATE = "reporting/templates/leaderboards.html"
_MOST_PARAGRAPHS = 12


def _methods(seeds: Sequence[RankedRun]) -> str:
    run = seeds[0].run
    sizes = {"n_trials": run.result.n_trials, "n_folds": len(run.result.folds)}
    return methods_paragraph(run.config, run.result, **sizes, seeds=[entry.run.config.seed for entry in seeds])


@dataclass
class PageSection:
    group: Group
    models: Sequence[ComparedModel]
    board: Board
    selections: Sequence[Selection]
    pictures: Sequence[Picture] = ()
    pairs: Table | None = None
    subjects: Board | None = None
    runs: Table | None = None  # A row for each run, if the board's rows are means over seeds.

    @cached_property
    def scores(self) -> list[tuple[Selection, Selected]]:
        """Each choice among the settings of a sweep, with its score."""
        return [(selection, selection.score()) for selection in self.selections]

    @property
    def selection_sentences(self) -> list[str]:
        return [beside_the_best_row(*pair) for pair in self.scores]

    @property
    def headline(self) -> Selected | None:
        """The score of the whole group. It is None unless all its runs are settings among which one is chosen."""
        sizes = [sum(map(len, selection.settings)) for selection in self.selections]
        return self.scores[0][1] if sizes == [len(self.group.entries)] else None

    @property
    def spread(self) -> str:
        """The sentence on the 95% interval of the headline score."""
        score = self.scores[0][1]
        return interval_sentence(score.accuracy_low, score.accuracy_high, score.subjects)

    @cached_property
    def methods(self) -> list[tuple[str, str]]:
        """The name and methods paragraph of each choice among settings, and of the models that are in none."""
        paragraphs, chosen_among = [], set[RankedRun]()
        for selection, score in self.scores:
            chosen_among.update(entry for seeds in selection.settings for entry in seeds)
            how = methods_sentences(selection, score)
            text = f"{_methods(selection.best_on_validation)} {how} The accuracy was {number(score.accuracy)}."
            paragraphs.append((setting(selection.fixed_values) or "The sweep", text))
        others = (one for one in self.models if chosen_among.isdisjoint(one.entries) and not one.entries[0].candidates)
        for model in islice(others, _MOST_PARAGRAPHS):
            # The paragraph describes all of a run's trials, so it cannot give a score of only some.
            is_whole = not any(entry.is_trimmed for entry in model.entries)
            score_text = f" The accuracy was {number(model.accuracy)}." if is_whole else ""
            paragraphs.append((model.name, _methods(model.entries) + score_text))
        return paragraphs
