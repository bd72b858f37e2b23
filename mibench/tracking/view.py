"""The view of the MLflow UI that `mibench ui` opens: the latest runs with their scores, caveats and swept keys."""

import json
from typing import Any

from mibench.tracking import entities, store

_SHARE_KEY = "mibench"
_FOR_TRAINING = "workflowType=machine_learning"  # else the UI shows its view for language-model traces
ALL_EXPERIMENTS = f"#/experiments?{_FOR_TRAINING}"


def latest_runs_page(uri: str) -> str:
    """Store the view in the experiment that was last written to, and return its address within the UI."""
    client = store.open_client(uri)
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    if (run := _latest(client, experiments, "tags.`mlflow.source.name` = 'mibench'")) is None:
        return ALL_EXPERIMENTS
    experiment = run.info.experiment_id
    sweep = _latest(client, [experiment], "tags.`mibench.kind` = 'sweep'")
    swept = json.loads(sweep.data.tags.get(entities.SWEPT_TAG, "[]")) if sweep else []
    with store.exclusive(uri):
        client.set_experiment_tag(experiment, f"mlflow.sharedViewState.{_SHARE_KEY}", json.dumps(_view(swept)))
    return f"#/experiments/{experiment}/runs?viewStateShareKey={_SHARE_KEY}&{_FOR_TRAINING}"


def _latest(client: Any, experiments: list[str], condition: str) -> Any:
    return next(iter(client.search_runs(experiments, condition, max_results=1, order_by=["start_time DESC"])), None)


def _view(swept: list[str]) -> dict[str, Any]:
    # In pixels. A narrow window shows only the first ones, so the caveats stand right beside the score.
    widths = {
        **{f"params.`{key}`": 30 + 7 * len(key) for key in swept},
        "metrics.`accuracy`": 85,
        "tags.`caveats`": 140,
        "metrics.`accuracy_low`": 110,
        "metrics.`accuracy_high`": 115,
        "metrics.`chance`": 80,
    }
    return {
        "selectedColumns": list(widths),
        "columnOrder": list(widths),
        "columnWidths": widths,
        # A stored view cannot unfold a sweep, but the UI folds none in any order other than that of the starts.
        # A sweep ends last, so it stands above its jobs.
        "orderByKey": "attributes.`end_time`",
        "orderByAsc": False,
    }
