"""`mlflow.json`, which says where a folder was logged. It is no record: the store is asked before it is believed."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from mibench.core.files import write_json
from mibench.core.records import FORMAT_VERSION

RECEIPT = "mlflow.json"


def read_receipt(folder: Path) -> dict[str, Any]:
    """Return `tracking_uri`, `experiment`, `run_id`, `finished` and any `tags`, or nothing before the first upload."""
    try:
        return dict(json.loads((folder / RECEIPT).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def write_receipt(folder: Path, content: dict[str, Any]) -> None:
    receipt = {"format_version": FORMAT_VERSION} | content
    if receipt != read_receipt(folder):
        with suppress(OSError):  # A read-only folder can be logged too.
            write_json(folder / RECEIPT, receipt)
