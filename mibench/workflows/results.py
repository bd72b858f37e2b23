"""Writes a job's folder. `result.json` says `complete` only after everything else is in place."""

from __future__ import annotations

import uuid
from datetime import UTC, datetime
from typing import Any

from mibench.core.components import Section
from mibench.core.files import write_csv, write_json, write_text
from mibench.core.hashing import digest
from mibench.core.versions import library_versions
from mibench.data.dataset import natural_key
from mibench.evaluation.folds import FoldResult, Plan
from mibench.evaluation.record import COMPLETE, CONFIG, FORMAT_VERSION, HISTORY_COLUMNS, RESULT, Run, dump_config
from mibench.evaluation.summary import summarise
from mibench.models.pipeline import recipes_in
from mibench.preprocessing.loading import Loaded
from mibench.workflows.jobs import Job
from mibench.workflows.overrides import command_line


def storable(config: Section) -> Section:
    """The configuration for `config.yaml`. Run again, it goes to a folder of its own."""
    return {key: value for key, value in config.items() if key != "ignored"} | {"output_dir": None}


def header(job: Job, status: str, command: str = "run") -> dict[str, Any]:
    overrides = [text for text in job.overrides if not text.startswith("output_dir=")]
    return {
        "format_version": FORMAT_VERSION,
        "status": status,
        "name": job.name,
        "fingerprint": job.fingerprint,
        "command": command_line(command, [*job.options, *overrides]),
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def write_status(job: Job, status: str, error: str | None = None) -> None:
    write_json(job.folder / RESULT, header(job, status) | ({"error": error} if error else {}))
    write_text(job.folder / CONFIG, dump_config(storable(job.config)))


def caveats(config: Section) -> dict[str, Any]:
    """The marks that must travel with a score."""
    is_leaky = bool(config["protocol"].get("split_windows"))
    steps = list(dict.fromkeys(step for recipe in recipes_in(config) for step in recipe.uses_test_signal()))
    warnings = list(config["ignored"])
    if is_leaky:
        warnings.append("LEAKY: windows of one trial are on both sides of the split, so the score is inflated.")
    if steps:
        warnings.append(f"Uses the test subject's unlabelled signal: {', '.join(steps)}.")
    return {"leaky": is_leaky, "uses_unlabelled_test_signal": bool(steps), "warnings": warnings}


def describe_data(job: Job, loaded: Loaded) -> dict[str, Any]:
    trials = loaded.trials
    return {
        "notes": [*job.source.inventory.notes, *loaded.notes],
        "dropped": loaded.dropped,
        "data": {
            "dataset": job.config["choices"].get("dataset"),
            "simulated": job.config["dataset"]["_target_"].endswith(".Simulated"),
            "subjects": sorted(set(trials.subject.tolist()), key=natural_key),
            "sfreq": trials.sfreq,
            "channels": list(trials.ch_names),
            "tmin": trials.tmin,
            "tmax": trials.tmin + trials.n_times / trials.sfreq,
            "dataset_hash": job.source.key,
            "trials_hash": trials.digest(),
            "files": job.source.file_hashes,
        },
        "versions": library_versions(),
    }


def write_run(job: Job, plan: Plan, loaded: Loaded, folds: list[FoldResult]) -> Run:
    from mibench.reporting.run_files import draw_run

    tables = plan.predictions(folds)
    result = header(job, COMPLETE) | {"id": uuid.uuid4().hex, "swept": job.swept, "published": job.published}
    result |= caveats(job.config) | summarise(tables) | describe_data(job, loaded)
    result["n_parameters"] = folds[0]["n_parameters"]
    result["seconds"] = sum(fold["seconds"] for fold in folds)
    result["splits_hash"] = digest(*(rows for fold in plan.folds for rows in (fold.train, fold.valid, fold.test)))
    for summary, fold in zip(result["folds"].values(), folds, strict=True):
        summary |= {"seconds": fold["seconds"], "details": fold["details"]}

    for name, table in tables.items():
        table.write(job.folder / f"{name}.csv")
    history = [{"fold": number} | row for number, fold in enumerate(folds, 1) for row in fold["history"]]
    if history:
        rows = ([row.get(name, "") for name in HISTORY_COLUMNS] for row in history)
        write_csv(job.folder / "history.csv", HISTORY_COLUMNS, rows)
    run = Run(job.folder, result)
    draw_run(run, generator=folds[0]["arrays"], in_sweep=bool(job.swept))
    write_json(job.folder / RESULT, result)
    return run
