"""Following one log with several localisers, and scoring each against the true positions."""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lc_cli.logged_drive import follow_on
from lc_core.errors import InputError, described
from lc_core.tables import TableKind, read_filled_table
from lc_core.tables.columns import LARGEST_RECORDING
from lc_core.tables.robot_names import known_spelling
from lc_mapper.map.site_map import SiteMap
from lc_mapper.replay.following import ticks_of
from lc_mapper.replay.localisers import Follow, MakeLocaliser, Moment, find_localiser, fingerprints_of
from lc_mapper.replay.log_reading import ReplaySettings
from lc_navigation.places.frames import fit_frame

_POSITIONS = TableKind(
    "true positions", ("time", "x", "y"), ("robot",), ("theta",), LARGEST_RECORDING, math.inf
)
_FRESH = 1.0  # seconds for which an estimate stands for the robot's position
_SAME_TIME = 1e-6  # seconds by which one time may be rounded differently in two files
_NAMED = 3  # robots that warnings name

_log = logging.getLogger(__name__)

Fix = tuple[str, float, complex]  # a robot, a time and a place
Tracks = dict[str, NDArray[np.complex128]]  # by robot: a row of times, and one of places


class LocaliserScore(NamedTuple):
    """The errors are metres. A position with no estimate is infinitely wrong, and infinity is None."""

    name: str
    located: float  # the share of true positions that had an estimate
    median_error: float | None
    p90_error: float | None
    cpu_seconds: float  # with the reading of the log


def compare_localisers(
    names: Sequence[str], site: SiteMap, log: Path, positions: Path, settings: ReplaySettings, seed: int
) -> list[LocaliserScore]:
    """Ours always takes part. Unless the map is on a plan, each one's estimates are fitted to the truth."""
    others = {name: find_localiser(name) for name in names if name != "default"}
    rows = read_filled_table(positions, _POSITIONS, "positions")
    truth = _tracks(
        (one.text("robot"), one.number("time"), complex(one.number("x"), one.number("y"))) for one in rows
    )
    atlas, labels = site.places.atlas, {one: site.label(one).name for one in site.complex.landmarks}
    assert atlas  # the caller has checked

    def ours() -> Iterator[Fix]:
        for robot, when, belief in follow_on(site, log, settings, seed):
            yield robot, when, belief.place

    def plugged_in(name: str, make: MakeLocaliser) -> Iterator[Fix]:
        known, followers = fingerprints_of(site), dict[str, Follow]()
        for robot, tick in ticks_of(atlas, log, settings, labels):
            advance, turn = (tick.step.advance, tick.step.turn) if tick.step else (0.0, 0.0)
            moment = Moment(tick.time, advance, turn, tick.levels)
            try:
                if robot not in followers:
                    followers[robot] = make(known)
                place = _checked(followers[robot](moment))
            except Exception as error:
                raise InputError(f"the localiser {name} failed: {described(error)}") from error
            if place is not None:
                yield robot, tick.time, place

    fitted = not site.places.plan
    scores = [_score("default", ours(), truth, fitted)]
    if not scores[0].located:
        raise InputError(f"{positions}: no row has the robot and the time of an estimate from {log}")
    return scores + [_score(name, plugged_in(name, make), truth, fitted) for name, make in others.items()]


def _checked(answer: Sequence[float] | None) -> complex | None:
    if answer is None:
        return None
    x, y = map(float, answer)
    if not math.isfinite(x + y):
        raise ValueError(f"it returned {x}, {y}")
    return complex(x, y)


def _tracks(fixes: Iterable[Fix]) -> Tracks:
    rows = defaultdict[str, list[tuple[float, complex]]](list)
    for robot, when, place in fixes:
        rows[robot].append((when, place))
    return {robot: np.array(sorted(its, key=lambda row: row[0]), complex).T for robot, its in rows.items()}


def _score(name: str, fixes: Iterable[Fix], truth: Tracks, fitted: bool) -> LocaliserScore:
    began = time.process_time()
    estimates = _tracks(fixes)
    seconds, count = time.process_time() - began, sum(one.shape[1] for one in truth.values())
    if len(truth) == len(estimates) == 1:  # so that one of the files may leave out the only robot's name
        estimates = dict(zip(truth, estimates.values(), strict=True))
    estimates = {known_spelling(robot, truth): track for robot, track in estimates.items()}
    for robot in sorted(truth.keys() - estimates.keys())[:_NAMED]:
        _log.warning("warning: %s has no estimate for the robot %.40r of the true positions", name, robot)
    pairs = [_paired(truth[robot], estimates[robot]) for robot in truth if robot in estimates]
    real, guessed = np.hstack([np.zeros((2, 0), complex), *pairs])
    if fitted and len(real):
        guessed = fit_frame(guessed, real, scale=True, mirror=True).of(guessed)
    errors: list[float | None] = [*np.sort(abs(guessed - real)).tolist(), *[None] * (count - len(real))]
    return LocaliserScore(name, len(real) / count, errors[count // 2], errors[count * 9 // 10], seconds)


def _paired(truth: NDArray[np.complex128], estimates: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """A row of true places, and one of the latest estimates at their times."""
    latest = np.searchsorted(estimates[0].real, truth[0].real + _SAME_TIME, "right") - 1
    fresh = (latest >= 0) & ((truth[0] - estimates[0, latest]).real <= _FRESH)
    return np.array([truth[1, fresh], estimates[1, latest[fresh]]])
