"""The documents that the command prints with --json. Keywords are its flags, with underscores for hyphens."""

import json
import subprocess
from collections.abc import Mapping, Sequence
from typing import Any

from fabsched._command import Path, failure, start


def evaluate(fab: Path, dispatchers: str | Sequence[Path] | None = None, **options: object) -> dict[str, Any]:
    """Compares dispatchers on the same seeds: evaluate("demo", ["odd", "mine"], rules={"mine": "-waiting"}, seeds=10)."""
    return _run("evaluate", fab, {"dispatchers": dispatchers, **options})


def forecast(fab: Path, state: Path | None = None, **options: object) -> dict[str, Any]:
    """Says when each lot of a live state will finish: forecast("demo", "state.json", days=14)."""
    return _run("forecast", fab, {"state": state, **options})


def shift(fab: Path, state: Path | None = None, **options: object) -> dict[str, Any]:
    """Plans the next shift from a live state: shift("demo", "state.json", hours=8)."""
    return _run("shift", fab, {"state": state, **options})


def capacity(fab: Path, dispatchers: str | Sequence[Path] | None = None, **options: object) -> dict[str, Any]:
    """Gives cycle time against starts for each dispatcher, and what one more tool would save."""
    return _run("capacity", fab, {"dispatchers": dispatchers, **options})


def _run(command: str, fab: Path, options: Mapping[str, object]) -> dict[str, Any]:
    with start(command, fab, {**options, "json": True}, subprocess.PIPE) as process:
        try:
            output, errors = process.communicate()
        finally:
            process.kill()
    if process.returncode != 0:
        raise failure(process.returncode, errors)
    document: dict[str, Any] = json.loads(output)
    return document
