"""Where each keyframe was made, from nothing but the keyframes."""

from typing import NamedTuple

import numpy as np

from lc_mapper.charting.adjustment import Fit, adjusted
from lc_mapper.charting.drives import Drives, Poses
from lc_mapper.charting.first_guess import Guess, apart, first_guess, straightened
from lc_mapper.charting.loops import Loops, agreement, find_loops, loop_evidence
from lc_mapper.charting.radio_evidence import field_evidence
from lc_mapper.charting.receivers import even_out_receivers, even_out_roughly
from lc_mapper.charting.sources import Sources
from lc_mapper.charting.walls import Chords, direction_evidence, line_evidence, turning_levers
from lc_navigation.places.atlas import Values

# Metres; the smoothing scales of the final fields, from a room's size down to one cell.
FINEST = (1.6, 0.7, 0.4)
# Keyframes; fewer hold each other so loosely that they get up to three times the steps, and more weight on
# the fields.
_SPARSE_KEYFRAMES = 1500
# Factor on the fields' evidence; below 1, since their errors last longer than the equations allow for.
_FIELD_WEIGHT = 0.5


class Stage(NamedTuple):
    """Some steps of the adjustment, and how coarse they are."""

    steps: int
    scales: tuple[float, ...]  # metres, of the fields
    spacing: float  # metres at which the map bends
    misplaced: float  # metres by which the law of distance may misplace a room
    squaring: float  # radians within which walls are made square
    reach: float  # metres within which drives along one wall are drawn together


# The stages of the adjustment. Coarse fields draw passes together from metres apart, and fine ones and the
# walls then sharpen the result.
_STAGES = (
    Stage(4, (2.0, 1.2), 2.5, 0.8, 0.3, 0.0),
    Stage(4, (2.0, 0.8), 1.8, 0.8, 0.2, 0.0),
    Stage(3, (2.0, 0.8), 1.2, 1.5, 0.12, 0.7),
    Stage(3, FINEST, 1.2, 1.5, 0.08, 0.45),
    Stage(3, FINEST, 1.0, 1.5, 0.06, 0.3),
)
_USUAL_MISFIT = 1.7  # up to which a keyframe counts in full
_LOOP_REACH = 3.0  # metres beyond which keyframes that sound alike count ever less as one place
# Factors on the usual error of the turns under which a first guess is made. Unmeasured motion may be far
# worse than usual, so all are tried for it while there is little driving, and the one that suits the radio is
# kept.
LOOSENESSES = 2.0, 3.2, 5.0
# The same for long drives, where the first guesses themselves are compared. Over many loops, the small errors
# of even a good sensor add up, and a stiff guess winds the floor up.
_LONG_LOOSENESSES = 2.0, 5.0, 10.0
_DOUBTED_LAW = 40.0  # factor on how far the law of distance may misplace a room, if motion is measured


class Layout(NamedTuple):
    """The estimated pose of every keyframe and step, and how well they fit."""

    keyframes: Poses
    steps: Poses
    misfits: Values  # of each keyframe's readings; about 1 is usual
    slips: Values  # by base: how much its translation and its rotation erred, where 1 is usual
    calibrations: Values  # the wheel errors of each of `drives.bases`, as in `NOMINAL`
    receivers: Values  # by robot: dB by which it hears louder than the others, and its left than its right
    whole: bool = True  # whether all drives hang together in one piece

    @property
    def slip(self) -> float:
        """How much the wheels erred on the whole, where 1 is usual."""
        return float(self.slips.max(axis=1).mean())

    @property
    def strides(self) -> Poses:
        """The released name of `steps`."""
        return self.steps


def trust_of(misfits: Values) -> Values:
    """From 0 to 1 for each keyframe: one whose readings fit badly was probably made elsewhere."""
    return np.asarray(np.maximum(misfits / _USUAL_MISFIT, 1) ** -4.0)


def lay_out(drives: Drives) -> Layout:
    """Estimate all poses from scratch, so that no early mistake lasts and merging order cannot matter."""
    receivers, loops = even_out_roughly(drives), find_loops(drives)
    fit, chords = straightened(drives, loops)
    tries = [Adjustment(drives, fit, guess, chords, loops) for guess in _guesses_to_try(drives, fit, chords)]
    for each in tries:
        each.run(_STAGES[0])
    best = max(tries, key=lambda one: agreement(drives, one.fit.poses.places)) if len(tries) > 1 else tries[0]
    for stage in _STAGES[1:]:
        receivers += even_out_receivers(drives, best.fit.poses)
        best.run(stage)
    return best.layout(receivers)


def _guesses_to_try(drives: Drives, fit: Fit, chords: Chords) -> list[Guess]:
    def guess(looseness: float) -> Guess:
        return first_guess(drives, fit, chords, looseness, np.zeros(drives.count, bool))

    if drives.count > _SPARSE_KEYFRAMES:
        return [max(map(guess, _LONG_LOOSENESSES), key=lambda one: agreement(drives, one.poses.places))]
    if all(base.source for base in drives.bases):
        return [guess(LOOSENESSES[0])]
    return list(map(guess, LOOSENESSES))


class Adjustment:
    """Improves a first guess step by step. `fit` gives the first calibrations and slips."""

    def __init__(self, drives: Drives, fit: Fit, guess: Guess, chords: Chords, loops: Loops) -> None:
        self._drives, self._chords, self._loops, self._pieces = drives, chords, loops, guess.pieces
        self.fit, self._misfits = fit._replace(poses=guess.poses), np.ones(drives.count)
        self._sources, self._levers = Sources(drives, guess.poses), turning_levers(drives, chords)
        # The law of distance is crude, so it gets less say where sensors or walls give the shape.
        measured = np.array([bool(base.source) for base in drives.bases])[drives.base_of]
        self._law_doubt = _DOUBTED_LAW if measured.mean() > 0.5 else 1.0

    def run(self, stage: Stage) -> None:
        drives, chords = self._drives, self._chords
        looseness = min(max(_SPARSE_KEYFRAMES / drives.count, 1), 1.5) if self._law_doubt == 1 else 1
        trust = min(_FIELD_WEIGHT * looseness, 1)
        for number in range(round(stage.steps * looseness)):
            fit = self.fit
            fields, self._misfits = field_evidence(drives, fit.poses, stage.scales, stage.spacing, trust)
            evidence = [self._sources.evidence(fit.poses, stage.misplaced * self._law_doubt), fields]
            evidence.append(loop_evidence(self._loops, fit.poses.places, _LOOP_REACH))
            if len(chords.walls):
                evidence.append(direction_evidence(drives, fit, chords, 1.0, stage.squaring))
                evidence += [line_evidence(drives, fit, chords, stage.reach)] if stage.reach else []
            self.fit, step = adjusted(drives, fit, evidence, number % 3 == 2, self._levers)
            self._sources.move(step)

    def layout(self, receivers: Values) -> Layout:
        poses, (_, calibrations, slips) = apart(self.fit.poses, self._pieces), self.fit
        steps, whole = self._drives.step_poses(poses, calibrations), not self._pieces.any()
        return Layout(poses, steps, self._misfits, slips, calibrations, receivers, whole)
