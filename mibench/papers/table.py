"""A paper's table with our figures filled in, as text, Markdown and CSV."""

from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from mibench.core.errors import listing
from mibench.core.files import write_csv, write_text
from mibench.evaluation.metrics import class_metrics
from mibench.evaluation.stored import PAPERS_TABLE, StoredRun
from mibench.papers.anova import method_by_class_anova
from mibench.papers.plan import Row
from mibench.reporting.caveats import caveat_lines
from mibench.reporting.markup import markdown_table, markdown_text
from mibench.reporting.seeds import sd_over_seeds
from mibench.reporting.tables import Table, marks, mean_and_sd, number

# The cells of one row, by protocol. A cell holds a run for each seed, or the reason why there is none.
Cells = dict[str, list[StoredRun] | str]


def _runs(cell: list[StoredRun] | str | None) -> list[StoredRun]:
    return cell if isinstance(cell, list) else []


@dataclass(frozen=True)
class Reproduction:
    paper: dict[str, Any]
    command: str
    rows: list[Row]
    cells: list[Cells]

    @property
    def runs(self) -> list[StoredRun]:
        return [run for cells in self.cells for cell in cells.values() for run in _runs(cell)]

    def score(self, row: Row, runs: list[StoredRun]) -> tuple[float | None, float | None]:
        """Return the mean of the row's metric and its SD over seeds. It is per window if the paper's is."""
        per_window = self.paper.get("per_window")
        scores = [getattr((per_window and run.result.window_metrics) or run.result.metrics, row.metric) for run in runs]
        return (None, None) if None in scores else (fmean(scores), sd_over_seeds(scores))

    def _text(self, row: Row, runs: list[StoredRun]) -> str:
        score = mean_and_sd(*self.score(row, runs))
        return f"{score} {marks(*(run.result for run in runs), with_codes=False)}".strip()

    def _data_difference(self, row: Row, cells: Cells) -> str:
        """Describe how the data of this row differs from the data of the paper."""
        run = next((run for cell in cells.values() for run in _runs(cell)), None)
        if run is None:
            return "-"
        data, theirs = run.result.data, self.paper["data"] | {k: row.spec[k] for k in ("subjects",) if k in row.spec}
        ours = {"subjects": len(data.subjects), "channels": len(data.channels), "classes": len(run.result.classes)}
        differing = ((name, count) for name, count in ours.items() if count != theirs[name])
        parts = [f"{count} {name if count > 1 else name[:-1]}, not {theirs[name]}" for name, count in differing]
        stride = round((run.config.preprocessing.stride or 0) * data.sfreq)
        if stride > theirs.get("stride", stride):
            parts.append(f"a window every {stride} samples, not {theirs['stride']}")
        if not theirs["name"].lower().replace(" ", "").startswith(str(data.dataset).lower()):
            parts.insert(0, f"{data.dataset}, not {theirs['name']}")
        return "; ".join(parts) or "as in the paper"

    def table(self) -> Table:
        protocols = self.paper["protocols"]
        header = ["row", "metric", "published", *(p["label"] for p in protocols.values()), "how the data differs"]
        header[3] = f"paper's protocol ({header[3]})"
        lines = []
        for row, cells in zip(self.rows, self.cells, strict=True):
            ours = [self._text(row, cell) if isinstance(cell, list) else "-" for cell in map(cells.get, protocols)]
            lines.append(
                [row.name, row.metric, number(row.spec["published"]), *ours, self._data_difference(row, cells)]
            )
        return header, lines

    def notes(self) -> list[str]:
        runs, notes = self.runs, []
        if runs:
            widest = max(runs, key=lambda run: len(run.result.data.subjects)).result
            budgets = sorted({run.config.trainer.max_epochs for run in runs if run.config.trainer})
            kind = "Simulated subjects" if widest.data.simulated else "Subjects"
            low, high = (f"{end(run.result.chance for run in runs):.2f}" for end in (min, max))
            chance = low if low == high else f"{low} to {high}, by row and protocol; see sweep.csv"
            notes.append(f"{kind}: {listing(widest.data.subjects, 60)}. Chance accuracy is {chance}.")
            if budgets:
                notes.append(f"Networks trained for at most {listing(budgets)} epoch{'' if budgets == [1] else 's'}.")
            if len(seeds := sorted({run.config.seed for run in runs})) > 1:
                notes.append(f"Each score is the mean of seeds {listing(seeds)}, with their standard deviation.")
        if self.paper.get("per_window"):
            notes.append("Scores are per window, as in the paper; table.csv also has the accuracy per trial.")
        for split in dict.fromkeys(" ".join(row.spec["protocol"]) for row in self.rows if "protocol" in row.spec):
            names = (f"'{row.name}'" for row in self.rows if " ".join(row.spec.get("protocol", [])) == split)
            notes.append(f"The paper's protocol is {split} for {listing(names)}.")
        if any("subjects" in row.spec for row in self.rows):
            notes.append("A row takes the first subjects, as many as the paper used; for unseen subjects, at least 10.")
        for row, cells in zip(self.rows, self.cells, strict=True):
            for run in _runs(cells["paper"])[:1] if "published_hours" in row.spec else []:
                stride, epochs = run.config.preprocessing.stride, run.result.folds["1"].details["epochs"]
                notes.append(
                    f"'{row.name}' took {run.result.seconds:.0f} s for {epochs} iterations "
                    f"at a stride of {stride:g} s; "
                    f"the paper's took {row.spec['published_hours']} hours at a stride of one sample."
                )
            labels = {name: protocol["label"] for name, protocol in self.paper["protocols"].items()}
            notes += [
                f"No score for '{row.name}', {labels[p]}: {why}" for p, why in cells.items() if isinstance(why, str)
            ]
        return list(dict.fromkeys(notes + self._anova()))

    def _anova(self) -> list[str]:
        runs = [run for cells in self.cells for run in _runs(cells["paper"])[:1]]
        if not self.paper.get("anova") or len(runs) < 2:
            return []
        recalls = [
            [[scores.recall for scores in class_metrics(rows).values()] for _, rows in run.predictions().by("subject")]
            for run in runs
        ]
        if len(recalls[0]) < 2 or np.isnan(np.array(recalls, dtype=float)).any():
            return ["The method x class ANOVA needs at least two subjects, each tested on every class."]
        effects = method_by_class_anova(np.array(recalls, dtype=float).swapaxes(0, 1))
        parts = [f"{name} F({df1:g}, {df2:g}) = {f:.2f}, p = {p:.2g}" for name, (f, df1, df2, p) in effects.items()]
        seed = f", with seed {runs[0].config.seed}" if "seed" in runs[0].result.swept else ""
        return [f"Method x class ANOVA of recall under the paper's protocol{seed}: {'; '.join(parts)}."]

    def write(self, folder: Path) -> None:
        table = markdown_table(self.table())
        caveats = caveat_lines(caveat for run in self.runs for caveat in run.result.caveats)
        notes = "\n".join(f"- {markdown_text(note)}" for note in [*self.notes(), *caveats])
        write_text(folder / PAPERS_TABLE, f"# {self.paper['title']}\n\n    {self.command}\n\n{table}\n\n{notes}\n")
        header = ["row", "metric", "published"]
        for name in self.paper["protocols"]:
            header += [name, *(f"{name}_{column}" for column in ("row_accuracy", "leaky", "seconds", "folder"))]
        lines = []
        for row, cells in zip(self.rows, self.cells, strict=True):
            line = [row.name, row.metric, row.spec["published"]]
            spreads = []
            for runs in (_runs(cells.get(name)) for name in self.paper["protocols"]):
                mean, sd = self.score(row, runs) if runs else (None, None)
                spreads.append(sd)
                if results := [run.result for run in runs]:
                    line += [mean, fmean(one.metrics.accuracy for one in results), any(one.leaky for one in results)]
                    line += [fmean(one.seconds for one in results), runs[0].path.name]
                else:
                    line += [None] * 5
            lines.append([*line, self._data_difference(row, cells), *spreads])
        header += ["data_difference", *(f"{name}_sd" for name in self.paper["protocols"])]
        write_csv(folder / "table.csv", header, lines)
