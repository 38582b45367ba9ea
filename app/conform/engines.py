"""The engine under test, in a process group of its own: a scenario goes in as a line, and a result comes out as one."""

import json
import os
import re
import selectors
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Self

from ruleproof.base.errors import BadInput, shown
from ruleproof.files.documents import Document

LONGEST_LINE = 2**20
_SECONDS_TO_IMPORT = 60.0
_SECONDS_TO_LEAVE = 0.5
_SECONDS_BETWEEN_LOOKS = 0.1
_LAST_WORDS = 300
_CHUNK = 2**16
_EVENTS_TO_A_TIMEOUT = 200  # so that an engine which is only slow does not seem to hang on a long scenario
_REPLY_TO_SCENARIO = 20  # how many times longer a long scenario's reply may be


class Failure(Exception):
    """The engine gave no usable result. `kind` is `crash`, `hang`, `malformed` or `unsupported`."""

    def __init__(self, kind: str, cause: str) -> None:
        super().__init__(kind, cause)
        self.kind, self.cause = kind, cause


class Engine:
    """It is started when needed, and again after `stop`. No process of its group outlives the `with` block."""

    def __init__(self, name: str, command: Sequence[str], timeout: float, greets: bool = False) -> None:
        self.name, self._command, self._timeout, self._greets = name, command, timeout, greets
        self._process: subprocess.Popen[bytes] | None = None
        self._unread = self._errors = b""
        self._longest = LONGEST_LINE

    @classmethod
    def of_function(cls, name: str, timeout: float) -> Self:
        place, _, function = name.rpartition(":")
        if not place or not re.fullmatch(r"[\w.]+", function):
            raise BadInput(f"expected module:function or file.py:function, but found {shown(name)}", "--engine")
        if place.endswith(".py") and not os.path.isfile(place):
            raise BadInput("there is no such file", "--engine", place)
        return cls(
            name, [sys.executable, "-P", str(Path(__file__).with_name("host.py")), place, function], timeout, True
        )

    @classmethod
    def of_program(cls, line: str, timeout: float) -> Self:
        try:
            command = shlex.split(line)
        except ValueError as error:
            raise BadInput(f"cannot be split into words: {str(error).lower()}", "--program") from None
        if not command:
            raise BadInput("must not be empty", "--program")
        return cls(line, command, timeout)

    def __enter__(self) -> Self:
        """An engine that cannot be started at all is bad input, and no finding."""
        try:
            self._start()
        except BaseException as error:
            self.stop()
            if isinstance(error, Failure):
                raise BadInput(f"cannot be started. {error.cause}", self.name) from None
            raise
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        """An engine that has done its work gets a moment to leave by itself, as it may have files to write."""
        try:
            if kind is None and self._process is not None:
                _streams(self._process)[0].close()
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_SECONDS_TO_LEAVE)
        finally:
            self.stop()

    def ask(self, scenario: Document) -> str:
        """The reply: the next line that begins with a brace. Other lines are noise."""
        seconds = self._timeout * max(1, len(scenario["events"]) // _EVENTS_TO_A_TIMEOUT)
        try:
            return self._exchange(self._process or self._start(), json.dumps(scenario).encode() + b"\n", seconds)
        except Failure:
            self.stop()
            raise

    def stop(self) -> None:
        if (process := self._process) is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            for stream in _streams(process):
                stream.close()
        self._process, self._unread, self._errors = None, b"", b""

    def _start(self) -> subprocess.Popen[bytes]:
        pipe = subprocess.PIPE
        try:
            self._process = process = subprocess.Popen(
                self._command, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise Failure("crash", f"{getattr(error, 'strerror', None) or error}.") from None
        for stream in _streams(process):
            os.set_blocking(stream.fileno(), False)
        if self._greets and (error_told := json.loads(self._exchange(process, b"", _SECONDS_TO_IMPORT)).get("error")):
            raise Failure("crash", error_told)
        return process

    def _exchange(self, process: subprocess.Popen[bytes], unsent: bytes, seconds: float) -> str:
        """Write and read at once, so that an engine which does only one of the two cannot block us."""
        deadline, (stdin, stdout, stderr) = time.monotonic() + seconds, _streams(process)
        if unsent:
            with suppress(BlockingIOError):
                self._unread += os.read(stdout.fileno(), _CHUNK)
            if self._reply() is not None:
                raise Failure("malformed", "It wrote a line of JSON that answers no scenario.")
        self._errors, self._longest = b"", LONGEST_LINE * (1 + len(unsent) * _REPLY_TO_SCENARIO // LONGEST_LINE)
        with selectors.DefaultSelector() as selector:
            selector.register(stdout, selectors.EVENT_READ)
            selector.register(stderr, selectors.EVENT_READ)
            if unsent:
                selector.register(stdin, selectors.EVENT_WRITE)
            while (reply := self._reply()) is None:
                if (left := deadline - time.monotonic()) <= 0:
                    raise Failure("hang", f"It gave no reply within {seconds:g} s.{self._last_words()}")
                has_ended = process.poll() is not None
                ready = selector.select(0 if has_ended else min(left, _SECONDS_BETWEEN_LOOKS))
                if has_ended and not ready:
                    raise Failure("crash", f"{_ending(process.returncode)} before it replied.{self._last_words()}")
                for key, _ in ready:
                    if key.fileobj is stdin:
                        unsent = _written(key.fd, unsent)
                        is_open = bool(unsent)
                    else:
                        is_open = self._read(key.fd, key.fileobj is stdout)
                    if not is_open:
                        selector.unregister(key.fileobj)
        return reply

    def _read(self, descriptor: int, is_output: bool) -> bool:
        data = os.read(descriptor, _CHUNK)
        if is_output:
            self._unread += data or b"\n"
        else:
            self._errors = (self._errors + data)[-_LAST_WORDS:]
        return bool(data)

    def _reply(self) -> str | None:
        """Noise is dropped as it comes, so that no more than one line is ever held."""
        found = re.search(rb"^(?:\xef\xbb\xbf)?[ \t]*(\{.*)\n", self._unread, re.MULTILINE)
        self._unread = self._unread[found.end() if found else self._unread.rfind(b"\n") + 1 :]
        if found:
            return found[1].decode("utf-8", "replace")
        if len(self._unread) > self._longest:
            raise Failure("malformed", f"It wrote a line of more than {self._longest // 2**20} MB.")
        return None

    def _last_words(self) -> str:
        lines = self._errors.decode("utf-8", "replace").strip().splitlines()
        return f" Its last line on standard error: {lines[-1].strip()}" if lines else ""


def _streams(process: subprocess.Popen[bytes]) -> tuple[IO[bytes], IO[bytes], IO[bytes]]:
    assert process.stdin is not None and process.stdout is not None and process.stderr is not None
    return process.stdin, process.stdout, process.stderr


def _written(descriptor: int, data: bytes) -> bytes:
    """What is still to be written. An engine that has stopped reading shows as a crash or a hang."""
    try:
        return data[os.write(descriptor, data) :]
    except BlockingIOError:
        return data
    except BrokenPipeError:
        return b""


def _ending(status: int) -> str:
    return f"It was killed by signal {-status}" if status < 0 else f"It ended with status {status}"
