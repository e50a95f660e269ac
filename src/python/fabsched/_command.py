"""Starts the fabsched command, and turns its failures into exceptions."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from typing import IO, Union

Path = Union[str, "os.PathLike[str]"]

_BAD_INPUT = 2

# Flags that are given once for each value, by the keywords that hold the values. Other lists are joined by commas.
_REPEATED = {"rules": "rule", "what_if": "what-if", "what_ifs": "what-if", "groups": "group"}

# On Windows a backslash escapes nothing, and an apostrophe inside a word, as in C:\Users\O'Neil, opens no quote.
_WINDOWS_WORD = re.compile(r"""'([^']+)'|((?:"[^"]*"|\S)+)""")


class FabSchedError(RuntimeError):
    """The fabsched command could not be started, or ended without an answer."""


class InputError(FabSchedError, ValueError):
    """The command refused a file or an option. The message is its own."""


def flags(options: Mapping[str, object]) -> list[str]:
    """Keywords as flags: warmup_seed=3 is --warmup-seed=3. None and False are left out."""
    found = []
    for keyword, value in options.items():
        flag = "--" + _REPEATED.get(keyword, keyword.replace("_", "-"))
        if value is True:
            found.append(flag)
        elif value is not None and value is not False:
            values = _texts(value)
            found += [f"{flag}={text}" for text in (values if keyword in _REPEATED else [",".join(values)])]
    return found


def _texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{name}={item}" for name, item in value.items()]
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [str(item) for item in items]


def words(command: str, windows: bool) -> list[str]:
    """Splits a command at the spaces outside quotes, and removes the quotes. The path of a file needs none."""
    if os.path.isfile(command):
        return [command]
    if windows:
        return [quoted or word.replace('"', "") for quoted, word in _WINDOWS_WORD.findall(command)]
    try:
        return shlex.split(command)
    except ValueError as cause:
        raise FabSchedError(f"Cannot read $FABSCHED: {cause}.") from cause


def start(command: str, fab: Path, options: Mapping[str, object], stderr: IO[bytes] | int) -> "subprocess.Popen[bytes]":
    """Runs $FABSCHED, or else fabsched on the path, with pipes for its input and output."""
    tool = words(os.environ.get("FABSCHED", ""), windows=os.name == "nt") or ["fabsched"]
    try:
        # In a session of its own, so that Ctrl-C in a notebook or a debugger reaches only Python. It watches for our end instead.
        return subprocess.Popen(
            [*tool, command, os.fspath(fab), *flags(options)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env={**os.environ, "FABSCHED_PARENT": str(os.getpid())},
            start_new_session=True,
        )
    except OSError as cause:
        raise FabSchedError(f"Cannot run {tool[0]!r}: {cause.strerror}. Install the fabsched tool, or set $FABSCHED.") from cause


def failure(exit_code: int, stderr: bytes) -> FabSchedError:
    """The exception for a command that has ended so."""
    lines = [line for line in stderr.decode(errors="replace").splitlines() if not line.startswith(("[", "warning: "))]
    said = "\n".join(line.removeprefix("error: ") for line in lines)
    if exit_code == _BAD_INPUT:
        return InputError(said)
    how = f"was killed by signal {-exit_code}" if exit_code < 0 else f"ended with exit code {exit_code}"
    return FabSchedError(f"The fabsched process {how}. {said}".rstrip())
