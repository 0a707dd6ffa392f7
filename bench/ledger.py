"""What the robots have sent, and what the server has acknowledged, as overheard."""

import shutil
import sqlite3
import tempfile
from collections import Counter, defaultdict
from contextlib import closing

from landmark_complex_msgs import msg


def in_file(database):
    """Observations, and each session's last batch. From a copy, so that a server must recover the file."""
    with tempfile.TemporaryDirectory() as folder:
        for path in database.parent.glob(f"{database.name}*"):
            shutil.copy(path, folder)
        with closing(sqlite3.connect(f"{folder}/{database.name}")) as copy:
            observations = copy.execute("SELECT total(times) FROM views").fetchone()[0]
            return round(observations), dict(copy.execute("SELECT * FROM sessions"))


class Ledger:
    def __init__(self, node, names, database):
        self._database, (self._before, _) = database, in_file(database)
        self._batches, self._acknowledged = defaultdict(dict), Counter()
        self.sessions = {}  # each robot's latest
        self.lost = self.miscounted = 0
        node.create_subscription(msg.Report, "reports", self._on_report, 5000)
        for name in names:
            node.create_subscription(msg.Order, f"{name}/orders", self._on_order, 4)

    @property
    def acknowledged(self):
        return sum(self._observations(session, 0, last) for session, last in self._acknowledged.items())

    def audit(self):
        """Called while no server runs. The file must hold exactly the batches that it says it holds."""
        observations, sessions = in_file(self._database)
        self.lost += sum(
            self._observations(session, sessions.get(session, 0), last)
            for session, last in self._acknowledged.items()
        )
        expected = sum(self._observations(session, 0, last) for session, last in sessions.items())
        self.miscounted = max(self.miscounted, abs(observations - self._before - expected))

    def _observations(self, session, after, last):
        return sum(count for batch, count in self._batches[session].items() if after < batch <= last)

    def _on_report(self, report):
        self.sessions[report.robot] = report.session
        if report.batch:
            self._batches[report.session][report.batch] = sum(one.times for one in report.observations)

    def _on_order(self, order):
        self._acknowledged[order.session] = max(self._acknowledged[order.session], order.acknowledged)
