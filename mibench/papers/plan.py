"""Turns a paper's table (`conf/papers/`) into jobs: one per row, protocol and seed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from mibench.config import catalog
from mibench.config.overrides import expand, key_of, parse, quoted
from mibench.config.request import Request
from mibench.core.components import TARGET, is_builtin
from mibench.core.errors import InputError, check_choice
from mibench.core.sections import as_section
from mibench.data.dataset import natural_key
from mibench.preprocessing.loading import TrialLoader
from mibench.runs.design import load, load_and_split
from mibench.runs.jobs import Job

UNSEEN = "unseen"
_QUICK_FOLDS = 3
_FEWEST_UNSEEN_SUBJECTS = 10


@dataclass
class Row:
    """One row of a paper's table. Its `cells` hold, by protocol, a job for each seed or the reason for having none."""

    name: str
    spec: dict[str, Any]
    cells: dict[str, list[Job] | str] = field(default_factory=dict)

    @property
    def metric(self) -> str:
        return self.spec.get("metric", "accuracy")


def load_paper(name: str) -> dict[str, Any]:
    check_choice("paper", name, catalog.choices("papers"))
    paper = yaml.safe_load((catalog.conf_dir() / "papers" / f"{name}.yaml").read_bytes())
    paper["protocols"][UNSEEN] = {"label": "unseen subjects", "overrides": ["protocol=subject_independent"]}
    return paper | {"name": name}


@dataclass(frozen=True)
class Planner:
    """Combines a paper's settings with the user's overrides, which take precedence."""

    paper: dict[str, Any]
    request: Request
    quick: bool
    loader_class: type[TrialLoader] = TrialLoader
    loaders: dict[str, TrialLoader] = field(default_factory=dict)

    def rows(self, only: str | None = None) -> list[Row]:
        """Return the rows whose name contains `only`. Without it, return all rows, or with `quick` the main ones."""
        for text in self.request.overrides:
            key = parse(text, sweeping=key_of(text) == "seed").key_or_group
            if key in ("model", "protocol", "experiment"):
                raise InputError(
                    f"The paper's table sets {key} for each row. Leave '{text}' out, or use `mibench run`."
                )
        variants, rows = self.paper.get("variants", {"": []}), []
        for variant, overrides in variants.items():
            for spec in self.paper["rows"]:
                name = ", ".join(filter(None, (spec["name"], variant)))
                if only.lower() in name.lower() if only else spec.get("quick") or not self.quick:
                    rows.append(Row(name, spec | {"overrides": [*spec.get("overrides", []), *overrides]}))
        if not rows:
            raise InputError(f"No row of {self.paper['name']} has '{only}' in its name. Leave --rows out to see them.")
        for row in rows:
            for protocol in self.paper["protocols"]:
                # A row with a protocol of its own never splits windows, so it needs no column by trial.
                if protocol != "by_trial" or "protocol" not in row.spec:
                    row.cells[protocol] = self._cell(row, protocol)
        if all(isinstance(cell, str) for row in rows for cell in row.cells.values()):
            raise InputError(str(rows[0].cells["paper"]))
        return rows

    def _cell(self, row: Row, protocol: str) -> list[Job] | str:
        seeds = expand([text for text in self.request.overrides if key_of(text) == "seed"])
        job = self._job(row, protocol, seeds[0][1])
        try:
            subjects = sorted(set(load(job).subject.tolist()), key=natural_key)
            extra, count = [], row.spec.get("subjects", len(subjects))
            count = max(count, _FEWEST_UNSEEN_SUBJECTS) if protocol == UNSEEN else count
            if count < len(subjects):
                subjects = subjects[:count]
                extra.append(f"dataset.subjects=[{','.join(s if s.isdecimal() else quoted(s) for s in subjects)}]")
            if protocol == UNSEEN and 2 <= len(subjects) < job.config.protocol.settings.get("folds", 0):
                extra.append(f"protocol.folds={len(subjects)}")
            jobs = [self._job(row, protocol, seed, extra) for _, seed in seeds] if extra or seeds[1:] else [job]
            for job in jobs:
                load_and_split(job)
            return jobs
        except InputError as error:
            return str(error)

    def _job(self, row: Row, protocol: str, seed: dict[str, str], last: Sequence[str] = ()) -> Job:
        paper, spec = self.paper, row.spec
        split, label = paper["protocols"][protocol]["overrides"], paper["protocols"][protocol]["label"]
        if protocol == "paper" and "protocol" in spec:
            split, label = spec["protocol"], "the paper's split"
        defaults = ["dataset=eegmmi", *paper.get("overrides", []), *spec["overrides"], *split]
        if spec.get("subjects") == 1 and protocol != UNSEEN:
            defaults += paper["one_subject"]["quick" if self.quick else "full"]
        chosen = [f"{key}={value}" for key, value in seed.items()]
        typed = [text for text in self.request.overrides if not (chosen and key_of(text) == "seed")] + chosen
        # Which keys exist depends on the choices of the groups, so a first composition finds them. It leaves out the
        # row's other settings, so that many rows share it: Hydra needs a tenth of a second for each new composition.
        choices = [text for text in defaults if key_of(text) in catalog.GROUPS or key_of(text).startswith("protocol.")]
        first = self.request.with_overrides([*choices, *(t for t in typed if not key_of(t).startswith("protocol."))])
        composed = as_section(first.compose())
        paper_settings = {"dataset.task": paper["task"], "dataset.runs": spec.get("runs", paper.get("runs"))}
        paper_settings |= {"dataset.eog": paper.get("eog"), "protocol.folds": _QUICK_FOLDS if self.quick else None}
        # The paper's run numbers mean something only in PhysioNet's data, and its task is not a BIDS task name.
        target = composed["dataset"][TARGET]
        is_other_study = is_builtin(target) and not target.endswith(".Eegmmi")
        if is_other_study or any(key_of(text) in ("dataset.task", "dataset.executed") for text in typed):
            del paper_settings["dataset.runs"]
        if target.endswith(".Recordings"):
            del paper_settings["dataset.task"]

        def applies(key: str) -> bool:
            group, _, name = key.partition(".")
            is_one_split = key == "protocol.folds" and composed["protocol"].get("test_fraction")
            return name in (composed[group] or ()) and not is_one_split

        defaults += [
            f"{key}={str(value).replace(' ', '')}" for key, value in paper_settings.items() if value and applies(key)
        ]
        budget = paper["quick"] if self.quick else spec.get("full", [])
        defaults += [text for text in budget if applies(key_of(text))]
        typed = [t for t in typed if not key_of(t).startswith("protocol.") or protocol == UNSEEN or applies(key_of(t))]
        by_key = {text.partition("=")[0]: text for text in [*defaults, *typed, *last]}
        job = Job.of(self.request.with_overrides(list(by_key.values())), self.loaders)
        title = ", ".join([f"{paper['name']}: {row.name}", label, *chosen])
        return replace(
            job, swept={"row": row.name, "protocol": label} | seed, title=title, loader_class=self.loader_class
        )
