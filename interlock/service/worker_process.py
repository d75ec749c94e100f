"""A process of low priority that answers questions about a yard: both ends of the pipe to it."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Generic, TypeVar

from interlock.yard.yard import Yard

_Answer = TypeVar("_Answer")


class WorkerProcess(Generic[_Answer]):
    """It stays between questions, as starting takes longer than most answers."""

    def __init__(self, module: str, ended: Callable[[int], _Answer]) -> None:
        """`ended` is given the exit status of a process that did not answer."""
        self._module, self._ended = module, ended
        self._process: subprocess.Popen[bytes] | None = None
        self._talker = ThreadPoolExecutor(1, module)

    def ask(self, question: object) -> Future[_Answer]:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            # -P keeps the folder that the service was started in off the worker's import path.
            command = [sys.executable, "-P", "-m", self._module]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        return self._talker.submit(self._talk, self._process, question)

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            self._talker.submit(_reap, process)

    def _talk(self, process: "subprocess.Popen[bytes]", question: object) -> _Answer:
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump(question, process.stdin)
            process.stdin.flush()
            answer: _Answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            return self._ended(process.wait())
        return answer


def answer_questions(answer: Callable[[Yard, Any], object]) -> None:
    """Read pickled questions, each with a `layout`, and write an answer to each until they end."""
    if hasattr(os, "nice"):
        os.nice(10)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the service, which ends this.
    yard = None
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        question = pickle.load(sys.stdin.buffer)
        if yard is None or yard.layout != question.layout:
            yard = Yard(question.layout)
        pickle.dump(answer(yard, question), sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _reap(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:
        pass
