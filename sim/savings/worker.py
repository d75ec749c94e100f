"""The replay of seen moves, in a process of its own so that it cannot slow the service."""

from interlock.service.worker_process import answer_questions
from sim.savings.replaying import replay_batch

if __name__ == "__main__":
    answer_questions(replay_batch)
