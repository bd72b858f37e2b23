"""The view of the MLflow UI that `mibench ui` opens: the latest runs with their scores, caveats and swept keys."""

import json
import time
from contextlib import suppress
from typing import Any

import msgspec

from mibench.tracking import store
from mibench.tracking.entry import KIND_TAG, SOURCE, SOURCE_TAG, SWEPT_TAG
from mibench.tracking.experiments import all_experiment_ids
from mibench.tracking.heartbeat import end_abandoned_runs

APP_NAME, STORE_VARIABLE = "mibench", "MIBENCH_UI_STORE"  # `ui_app` has this name, and finds its store there.
_SHARE_KEY = "mibench"
_ML_WORKFLOW_QUERY = "workflowType=machine_learning"  # Without this the UI shows language-model traces.
ALL_EXPERIMENTS = f"#/experiments?{_ML_WORKFLOW_QUERY}"
_FROM_MIBENCH = f"tags.`{SOURCE_TAG}` = '{SOURCE}'"
# In pixels. A window of 1280 px shows them down to `chance`. `flagged` appears once the table has an audit.
_WIDTHS = {
    "attributes.`Run Name`": 270,
    "runDateAndNestInfo": 125,
    "metrics.`accuracy`": 78,
    "tags.`caveats`": 110,
    "tags.`flagged`": 96,
    "metrics.`accuracy_low`": 100,
    "metrics.`accuracy_high`": 106,
    "metrics.`chance`": 66,
    "duration": 80,
}


def latest_runs_page(uri: str, *, shares_view: bool) -> str:
    """Return the address, within the UI, of the experiment that was last written to.

    The view is stored in that experiment, where any MLflow UI lists it under Views. With `shares_view`, the address
    applies it. The runs of killed commands are ended too.
    """
    client = store.open_existing(uri)
    experiments = all_experiment_ids(client)
    end_abandoned_runs(client, uri, experiments)
    if (run := _latest(client, experiments, _FROM_MIBENCH)) is None:
        return ALL_EXPERIMENTS
    experiment = run.info.experiment_id
    widths = _columns(_latest_sweep(client, experiment))
    state = {"selectedColumns": list(widths), "columnOrder": list(widths), "columnWidths": widths}
    # Newer versions of MLflow read the state as text beside a name. Older ones read its keys from the top level.
    view = state | {"name": _SHARE_KEY, "createdAt": round(1000 * time.time()), "state": json.dumps(state)}
    with store.exclusive(uri):
        client.set_experiment_tag(experiment, f"mlflow.sharedViewState.{_SHARE_KEY}", json.dumps(view))
    shared = f"viewStateShareKey={_SHARE_KEY}&" if shares_view else ""
    return f"#/experiments/{experiment}/runs?{shared}{_ML_WORKFLOW_QUERY}"


def views(client: Any) -> list[dict[str, Any]]:
    """Return what `view.js` needs for each experiment that has a run of mibench."""
    found = []
    for experiment in client.search_experiments():
        if _latest(client, [experiment.experiment_id], _FROM_MIBENCH):
            sweep = _latest_sweep(client, experiment.experiment_id)
            identity = {"id": experiment.experiment_id, "created": experiment.creation_time}
            found.append(identity | {"columns": list(_columns(sweep).items()), "sweep": sweep and sweep.info.run_id})
    return found


def _latest(client: Any, experiments: list[str], condition: str) -> Any:
    """Return the most recently started run that meets `condition`, or None."""
    return next(iter(client.search_runs(experiments, condition, max_results=1, order_by=["start_time DESC"])), None)


def _latest_sweep(client: Any, experiment: str) -> Any:
    return _latest(client, [experiment], f"tags.`{KIND_TAG}` = 'sweep'")


def _columns(sweep: Any) -> dict[str, int]:
    """Return the width of each column of the table of runs, in their order."""
    swept: list[str] = []
    with suppress(msgspec.DecodeError):  # A user can edit this tag in the UI.
        swept = msgspec.json.decode(sweep.data.tags.get(SWEPT_TAG, "[]") if sweep else "[]", type=list[str])
    return _WIDTHS | {f"params.`{key}`": max(120, 30 + 7 * len(key)) for key in (*swept, "model", "protocol")}
