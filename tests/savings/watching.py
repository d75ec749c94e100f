"""A yard that is told of moves, and whose saving is worked out in the test's own process."""

from datetime import datetime
from math import inf

from interlock import load_yard
from interlock.service.live import LiveYard
from interlock.store.journal import Journal
from interlock.store.savings import BatchTable
from interlock.trains.seen import SeenMove
from sim.replay.log import read_log
from sim.savings.figures import figures_between, figures_by_day, moves_left_out
from sim.savings.replaying import replay_batch
from sim.savings.updating import SavingsUpdater
from tests.api.seeing import tell
from tests.support import ROOT

SHIPPED = ROOT / "yard_layouts" / "esenler-depot-synthetic-log.csv"
NOON = 1_800_014_400
DAY = 86_400


def shipped_moves(zone):
    """Three nights of the shipped log, each move said to have made 3 throws."""
    return [
        SeenMove(number, time.timestamp(), move.train, move.start, move.to, move.road, 3)
        for number, move in enumerate(read_log(SHIPPED)[0])
        for time in [datetime.fromisoformat(move.time).replace(tzinfo=zone)]
    ]


class Watched:
    def __init__(self, database, layout):
        self.yard = load_yard(layout)
        self.live = LiveYard(Journal(database, self.yard.id), self.yard)
        self.replayed = []
        """The moves of each batch that was replayed."""

    def tell(self, *events):
        tell(self.live, *events)

    def update(self):
        """With a new updater each time, as after a restart."""
        updater = SavingsUpdater(self.live, self._replay)
        updater.update()
        assert updater.pending() == 0

    def figures(self, since=-inf, until=inf):
        return self._read(figures_between, since, until)

    def days(self, since=-inf, until=inf, limit=31):
        return self._read(figures_by_day, since, until, limit)

    def left_out(self, since=-inf, until=inf):
        return self._read(moves_left_out, since, until)

    def _read(self, reader, *arguments):
        self.update()
        with self.live.journal.database.frozen() as connection:
            return reader(BatchTable(connection, self.live.id), *arguments)

    def _replay(self, question):
        self.replayed.append(question.moves)
        return replay_batch(self.yard, question)
