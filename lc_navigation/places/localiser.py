"""Monte Carlo localisation in an atlas, from motion, radio levels and contact."""

import cmath
import math
from collections import deque

import numpy as np

from lc_navigation.motion.dead_reckoning import DeadReckoning
from lc_navigation.motion.noise import COMMAND_NOISE, MotionNoise
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.atlas import OCCUPANCY_STEPS, Atlas, Indices, Points, Values
from lc_navigation.places.batch import Batch
from lc_navigation.places.frames import frame_between
from lc_navigation.places.jumps import JumpDetector
from lc_navigation.places.loudness import LoudnessCheck
from lc_navigation.places.particles import Particles
from lc_navigation.places.pose import PoseEstimate
from lc_navigation.places.search import Search
from lc_navigation.places.sensor_model import SensorModel
from lc_sensing.percept import MOST_LEVELS, Levels, loudest

# Particles while the pose is uncertain; they must cover many places and every heading.
_SEARCHING_PARTICLES = 2400
# Particles on a plan while the doubt is above so many metres. A plan's radio tells places apart less well
# than a learnt one, so the walls must do it, and they need more guesses.
_PARTICLES_ON_A_PLAN, _WIDE_DOUBT = 9600, 1.0
_TRACKING_PARTICLES = 600  # particles once the pose is settled; fewer, to save the robot's processor
_SETTLED_DOUBT = 0.7  # metres of doubt below which the smaller number of particles covers the belief
_SETTLED_HEADINGS = 0.1  # circular variance below which the headings are settled too: about 26 degrees
_FEELER = 0.1  # metres ahead of a robot's centre at which the atlas is checked for the wall that it touched
# Likelihood of contact where the atlas has no wall, against 1 at a wall; above 0, since people and furniture
# move.
_STRAY_CONTACT = 0.15
# Log-likelihood that a particle loses for each metre inside a wall, and in part on floor that no robot has
# driven; mild, since the atlas's walls are inexact.
_WALL_PENALTY = 3.0
_PLANNED_WALL_PENALTY = 8.0  # the same on a plan, whose walls are exact
# Log-likelihood (plus 0.1 for each beacon) by which another place must fit better before the filter starts
# afresh; with less, noise would restart it.
_RESTART_MARGIN = 1.5
# The margin grows by this many times the lead that the best place usually has, averaged over so many batches.
# A noisy radio gives it a large one.
_USUAL_LEADS, _LEAD_BATCHES = 2.0, 60
# The same for the one batch after a sudden change of the levels, which a doorway may also give.
_JUMP_MARGIN = 2.5
# Log-likelihood for each beacon below which a place does not fit at all, and the robot has no belief.
_WORST_FIT = -1.5
# Metres and radians of scatter on taking a new atlas, in which a place may have moved against its landmarks.
_NEW_ATLAS_SCATTER = 0.25, 0.08
# At each batch: the share of the particles that stray, their share of the weight, and by how many metres and
# radians. A wheel may have slipped unnoticed, or the filter may have settled beside the truth.
_STRAYS = 0.15, 0.02, 0.7, 0.15
_EXPECTED_CONTACT = 0.2  # chance of a wall ahead, from which a contact is taken to be with that wall
_SAME_THING, _CONTACTS_KEPT = 0.8, 20  # metres within which, and how many, earlier contacts are looked at
_UNEXPECTED = 2.0  # log-likelihood that a particle loses if none of the senders was ever heard at its place
_MOST_SILENCES = 3  # batches in a row with no known beacon, about a metre, that a belief outlasts
_COMPARED = 40  # particles whose places are looked up in the search; enough to meet every cluster that counts
_RIVAL_CHANCE = 0.5  # that the best place of the search is right, when it is about to force a restart
_KEPT_AT_RESTART = 0.1  # share of particles that keep the old belief, which soon wins again if it was right
_OTHER_LAW = 3.0  # dB by which a new chart on a plan must differ, for the old belief to be put in doubt
_VAGUEST_HINT = 100.0  # m² or rad² that a given pose is scattered by at most; more would leave the atlas
_GAIN_DOUBT = 4.0  # dB by which a plan's overall level is off, until a chart has measured the robot
_ATLAS_BLUR = 0.2  # metres by which a good atlas is off against its landmarks


class Localiser:
    """Stamped motion and stamped levels go in, and a stamped pose with its covariance comes out.

    Each may come at any rate, in the order of its own stamps. Levels count for where the robot was at their
    stamp. `noise` says how robots' wheels differ; each step brings its own variance.
    """

    def __init__(
        self,
        atlas: Atlas,
        random: np.random.Generator,
        noise: MotionNoise = COMMAND_NOISE,
        offsets: tuple[float, float] | None = None,
    ) -> None:
        self.atlas, self._random, self.noise = atlas, random, noise
        self.particles: Particles | None = None  # until a known beacon is heard
        self.tracked = 0.0  # metres driven since it last had to search the whole atlas
        self.searches = self.jumps = 0  # how often it searched, and how often because the robot was carried
        self.strange = True  # whether what the robot hears fits no place where it might be
        self._search = Search(atlas)
        self._sensor_model = _sensor_model_for(atlas, offsets)
        self._jumps = JumpDetector()
        self._time, self._batch = -math.inf, Batch(-math.inf)
        self._estimate: PoseEstimate | None = None  # until the next input
        self._reckoning, self._contacts = DeadReckoning(), deque[complex](maxlen=_CONTACTS_KEPT)
        self._loudness = LoudnessCheck(known=offsets is not None)
        self._silences, self._usual_lead = 0, _RESTART_MARGIN / 3
        self._rival_doubt = 0.0  # metres that another place which fits well adds to the particles' own
        self._margin: float | None = None  # for the next batch, in place of the usual one

    @property
    def loudness(self) -> float:
        """dB by which this robot hears all beacons louder than the atlas says."""
        return self._sensor_model.gain

    @property
    def pose(self) -> PoseEstimate | None:
        """Where the robot is, or None if it is lost."""
        return None if self.strange else self.best_guess

    @property
    def best_guess(self) -> PoseEstimate | None:
        """The particles' estimate, even while the levels contradict it."""
        if self.particles and not self._estimate:
            self._estimate = self.particles.estimate(self._time, math.hypot(_ATLAS_BLUR, self._rival_doubt))
        return self._estimate

    def move(self, step: MotionStep) -> None:
        self._time, self._estimate = max(self._time, step.time), None
        self._batch.move(step)
        self._reckoning.move(step.advance, step.turn)
        self._jumps.move(step)
        if (particles := self.particles) and (not step.still or any(step.variance)):
            self._resample(particles)
            particles.move(step)
            self._weigh_contact(particles, step)

    def hear(self, time: float, levels: Levels) -> None:
        """Take the levels that were heard up to a time. Call it with none too, since silence is evidence."""
        self._time, self._estimate = max(self._time, time), None
        standing = self._jumps.standing
        if self._jumps.hear(levels):
            self._search, self._batch = Search(self.atlas), Batch(time)
            self._margin = -math.inf if standing else _JUMP_MARGIN
        self._batch.hear(time, levels)
        if self._batch.complete(time) or (levels and not self.particles):
            self._listen(self._batch)
            self._batch = Batch(time)

    def adopt(self, atlas: Atlas, offsets: tuple[float, float] | None = None) -> None:
        """Go on in a newer atlas, in which the landmarks around the robot show where it is."""
        guess, self._estimate = self.best_guess, None
        if self.particles and guess and self.atlas.shares_grid(atlas):
            louder, unlike = _difference(self.atlas, atlas, guess.place)
            gain = self.loudness - louder
            self._sensor_model = (
                _sensor_model_for(atlas, offsets) if offsets else self._sensor_model.afresh(gain)
            )
            if offsets:  # the robot's steps now have the chart's calibration in them
                self.particles.draw_wheels(self.noise)
            self.atlas, self._search = atlas, Search(atlas)
            if unlike > _OTHER_LAW:
                self._margin = -math.inf
            return
        old, self.atlas, self._search = self.atlas, atlas, Search(atlas)
        self._sensor_model = SensorModel(offsets) if offsets else self._sensor_model.afresh()
        if self.particles and guess and (frame := frame_between(old, atlas, guess.place)):
            chosen = self.particles.sample(_SEARCHING_PARTICLES)
            places, headings = self.particles.places[chosen], self.particles.headings[chosen]
            self.start_around(frame.of(places), headings + cmath.phase(frame.factor))
        else:
            self.particles = None

    def start_around(self, places: Points, headings: Values) -> None:
        """Believe that the robot has about one of these poses."""
        particles = Particles(np.resize(places, _SEARCHING_PARTICLES), self._random, self.noise)
        particles.headings = np.resize(headings, _SEARCHING_PARTICLES)
        particles.scatter(*_NEW_ATLAS_SCATTER)
        self.particles, self._estimate, self._sensor_model = particles, None, self._sensor_model.afresh()

    def restart_at(self, place: complex, heading: float, variances: tuple[float, float]) -> None:
        """Believe a given pose, with these variances of each coordinate and of the heading."""
        self.start_around(np.array([place]), np.array([heading]))
        assert self.particles  # since it has just started
        self.particles.scatter(*np.sqrt(np.minimum(variances, _VAGUEST_HINT)).tolist())
        self._search, self.strange, self.tracked = Search(self.atlas), False, 0.0
        self.searches += 1

    def _resample(self, particles: Particles) -> None:
        if particles.degenerate:
            doubt = particles.estimate(self._time).doubt
            settled = doubt < _SETTLED_DOUBT and particles.circular_variance < _SETTLED_HEADINGS
            particles.resample(_TRACKING_PARTICLES if settled else self._searching_particles(doubt))

    def _searching_particles(self, doubt: float = math.inf) -> int:
        return _PARTICLES_ON_A_PLAN if self.atlas.planned and doubt > _WIDE_DOUBT else _SEARCHING_PARTICLES

    def _weigh_contact(self, particles: Particles, step: MotionStep) -> None:
        if step.held:  # walls press the bumper, so this was furniture
            return
        if step.bumped:
            ahead = particles.places + _FEELER * np.exp(1j * particles.headings)
            walled = self._occupancy(ahead) * (1 - 0.5 * self._occupancy(2 * particles.places - ahead))
            particles.weigh((_STRAY_CONTACT + walled) ** self._novelty(float(particles.weights @ walled)))
        elif step.advance:
            penalty = _PLANNED_WALL_PENALTY if self.atlas.planned else _WALL_PENALTY
            particles.weigh(np.exp(-penalty * abs(step.advance) * self._occupancy(particles.places)))

    def _novelty(self, expected: float) -> float:
        """The weight of a contact. Unexpected ones close together may all be with one loose thing."""
        here = self._reckoning.place
        repeats = sum(abs(one - here) < _SAME_THING for one in self._contacts)
        if expected < _EXPECTED_CONTACT:
            self._contacts.append(here)
        return 1 / (1 + repeats)

    def _occupancy(self, places: np.ndarray) -> Values:
        return np.asarray(self.atlas.occupancy.take(self.atlas.fine_cells(places)) / OCCUPANCY_STEPS)

    def _start_afresh(self) -> Particles:
        before, places = self.particles, self._search.draw(self._searching_particles(), self._random)
        self.particles = Particles(places, self._random, self.noise)
        if before:
            self.particles.take_some(before, _KEPT_AT_RESTART)
            self.particles.evidence = before.evidence
        self._sensor_model = self._sensor_model.afresh()
        self.tracked, self.searches = 0.0, self.searches + 1
        return self.particles

    def _listen(self, batch: Batch) -> None:
        index = self.atlas.index
        known = loudest({one: reading for one, reading in batch.levels.items() if one in index})
        self._silences = 0 if known else self._silences + 1
        if not known:
            self.strange |= self._silences > _MOST_SILENCES
            return
        numbers: Indices = np.array([index[one] for one in known])
        levels = np.array([one.level for one in known.values()])
        if correction := self._loudness.correction(self.atlas, numbers, levels - self._sensor_model.gain):
            self._sensor_model.gain += correction
            self._search, self._margin = Search(self.atlas), -math.inf
        self._search.add(numbers, levels - self._sensor_model.gain)
        particles = self._compare_with_search()
        self.tracked += batch.reckoning.driven
        if batch.reckoning.driven or batch.reckoning.heading or not self._sensor_model.begun:
            self._weigh_levels(particles, batch, known, numbers)

    def _compare_with_search(self) -> Particles:
        """Return the particles to go on with, which are new ones if another place fits clearly better."""
        search, particles = self._search, self.particles
        best = float(search.fits.max())
        here = search.best_near(particles.places[particles.sample(_COMPARED)]) if particles else -math.inf
        usual = _RESTART_MARGIN + _USUAL_LEADS * self._usual_lead if search.weight > 0.6 else math.inf
        margin = usual if self._margin is None else self._margin
        self._usual_lead += (min(best - here, _RESTART_MARGIN) - self._usual_lead) / _LEAD_BATCHES
        if not particles or best - here > margin + 0.1 * search.beacons:
            self.jumps += bool(particles) and self._margin is not None
            particles, here = self._start_afresh(), best
        self._margin = None
        # A rival place that nearly forces a restart may be the true one.
        chance = _RIVAL_CHANCE * math.exp(min(best - here - usual - 0.1 * search.beacons, 0))
        self._rival_doubt = math.sqrt(chance) * abs(search.best_place - particles.weights @ particles.places)
        self.strange = here < _WORST_FIT * search.beacons
        return particles

    def _weigh_levels(self, particles: Particles, batch: Batch, known: Levels, numbers: Indices) -> None:
        particles.stray(*_STRAYS)
        (back, left), facing = batch.middle(), np.exp(1j * particles.headings)
        level, gradient, unheard = self.atlas.fingerprints_at(numbers, particles.places + back * facing)
        particles.weigh(np.exp(-_UNEXPECTED * unheard.mean(axis=1)))
        difference = (gradient * (left * facing).conj()[:, None]).real
        driven, turned = batch.reckoning.driven, batch.reckoning.heading
        self._sensor_model.weigh(particles, known, level, difference, driven, turned)


def _sensor_model_for(atlas: Atlas, offsets: tuple[float, float] | None) -> SensorModel:
    return SensorModel(offsets, _GAIN_DOUBT if atlas.planned and not offsets else 0.0)


def _difference(old: Atlas, new: Atlas, place: complex) -> tuple[float, float]:
    """By how many dB the newer of two atlases on one grid is louder at a place, and differs besides."""
    _, before, after = np.intersect1d(old.landmarks, new.landmarks, return_indices=True)
    was, now = (one.expected(own, np.array([place]))[0][0] for one, own in ((old, before), (new, after)))
    changes = (now - was)[np.argsort(-was)[:MOST_LEVELS]] if len(before) else np.zeros(1)
    return float(louder := np.median(changes)), float(abs(changes - louder).mean())
