"""The planner, in a process of its own so that it cannot slow the service."""

from interlock.service.day.remainder import answer
from interlock.service.worker_process import answer_questions

if __name__ == "__main__":
    answer_questions(answer)
