"""The messages of 'fabsched environment'. docs/python.md has their layout."""

import contextlib
import json
import os
import struct
import subprocess
import tempfile
import weakref
from collections.abc import Mapping
from typing import IO, Any

from fabsched._command import FabSchedError, Path, failure, start

PROTOCOL = 1
RESET, ACT = 1, 2
GREETING, DECISION, END = 0, 1, 2

# The kind, the tool group, the day, the reward and the body.
Reply = tuple[int, int, float, float, bytes]

_REQUEST = struct.Struct("<Bq")
_HEADER = struct.Struct("<iiidd")
_PATIENCE_SECONDS = 5


class Pipe:
    """One child process. After any failure it is closed, since its place in the conversation is then unknown."""

    def __init__(self, fab: Path, options: Mapping[str, object]) -> None:
        # A file, since a pipe that nobody reads would fill up and stop the child.
        with contextlib.ExitStack() as unless_started:
            self._errors = unless_started.enter_context(tempfile.TemporaryFile())
            self._process = start("environment", fab, options, self._errors)
            unless_started.pop_all()
        assert self._process.stdin and self._process.stdout
        self._input, self._read = self._process.stdin.fileno(), self._process.stdout.read
        self._closer = weakref.finalize(self, _end, self._process, self._errors, os.getpid())
        self.greeting: dict[str, Any] = self._greet()

    @property
    def is_open(self) -> bool:
        return self._closer.alive

    def ask(self, kind: int, argument: int) -> Reply:
        try:
            os.write(self._input, _REQUEST.pack(kind, argument))
            kind, length, group, day, reward = _HEADER.unpack(self._read(_HEADER.size))
            body = self._read(length)
            if len(body) == length:
                return kind, group, day, reward, body
        except (OSError, struct.error):
            pass
        except BaseException:
            self.close()
            raise
        raise self._death()

    def close(self) -> None:
        self._closer()

    def _greet(self) -> dict[str, Any]:
        header = self._read(_HEADER.size)
        if len(header) < _HEADER.size:
            raise self._death()
        kind, length, *_ = _HEADER.unpack(header)
        greeting: dict[str, Any] = json.loads(self._read(length)) if kind == GREETING else {}
        if greeting.get("protocol") != PROTOCOL:
            self.close()
            raise FabSchedError("The command is not the fabsched that this package was made for, or something else writes to its output.")
        return greeting

    def _death(self) -> FabSchedError:
        try:
            exit_code = self._process.wait(_PATIENCE_SECONDS)
            self._errors.seek(0)
            return failure(exit_code, self._errors.read())
        except subprocess.TimeoutExpired:
            return FabSchedError("The fabsched process has stopped answering.")
        finally:
            self.close()


def _end(process: "subprocess.Popen[bytes]", errors: IO[bytes], owner: int) -> None:
    # A forked copy of the interpreter must leave the child to its owner.
    if os.getpid() == owner:
        with errors, process:
            process.kill()
