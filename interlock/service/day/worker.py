"""The planner, in a process of its own so that it cannot slow the service.

It reads pickled questions, and writes a pickled plan or failure for each, until its input ends.
"""

import os
import pickle
import signal
import sys

from interlock.service.day.remainder import ReplanQuestion, answer
from interlock.yard.yard import Yard


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the service, which ends this.
    yard = None
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        question: ReplanQuestion = pickle.load(sys.stdin.buffer)
        if yard is None or yard.layout != question.layout:
            yard = Yard(question.layout)
        pickle.dump(answer(yard, question), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
