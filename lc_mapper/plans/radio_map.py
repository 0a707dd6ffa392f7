"""The radio of a whole floor: a law, the paths from each beacon, and how far each differs from the law."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lc_core.landmarks import Landmark
from lc_mapper.charting.drives import Heard, Poses
from lc_mapper.charting.fields import Field, smoothed_gradient, smoothed_level, summed
from lc_mapper.plans.propagation import Paths, RadioLaw
from lc_navigation.places.atlas import CELL, Indices, Points, Values

# Metres over which the law's errors are smoothed: from a room behind furniture down to a shadow's edge.
_SCALES = 1.6, 0.7
# Weight of a reading against the law, where 1 is its weight with no plan. Low, since one pass's readings
# share an error that the next pass will not have.
_READING_WORTH = 0.3
_WILD = 10.0  # dB from the law beyond which a reading counts no further


@dataclass(frozen=True)
class RadioMap:
    """`powers` are the dB by which each beacon is louder than the law says."""

    law: RadioLaw
    paths: Mapping[Landmark, Paths]
    powers: Mapping[Landmark, float] = field(default_factory=dict)

    def law_of(self, landmark: Landmark) -> RadioLaw:
        return self.law._replace(level=self.law.level + self.powers.get(landmark, 0.0))

    def lawful_field(self, landmark: Landmark, places: Sequence[complex] | Points = ()) -> Field:
        """The field that the plan alone gives, with the cells of readings that were made at these places."""
        paths, law = self.paths[landmark], self.law_of(landmark)
        terms, toward = paths.terms_on_grid()
        level, cells = law.levels(terms), _cells(paths, np.asarray(places, complex))
        return Field(paths.corner, level, law.contrasts(terms) * toward, np.zeros(level.shape), cells)

    def learnt_field(self, landmark: Landmark, heard: Heard, poses: Poses, trust: Values) -> Field:
        """The same, corrected where robots have listened. `trust` is from 0 to 1 for each keyframe."""
        paths, law, places = self.paths[landmark], self.law_of(landmark), poses.places[heard.keyframes]
        lawful, (terms, toward) = self.lawful_field(landmark, places), paths.terms(places)
        cells, shape = lawful.cells, lawful.level.shape
        worth = _READING_WORTH * trust[heard.keyframes] * paths.covers(places)
        louder = np.clip(heard.levels - law.levels(terms), -_WILD * 2, _WILD * 2)
        weights = worth * heard.weights
        weight, total = summed(cells, shape, weights), summed(cells, shape, weights * louder)
        lefts = 1j * np.exp(1j * poses.headings[heard.keyframes])
        sideways = np.clip(
            heard.differences - law.contrasts(terms) * (toward * lefts.conj()).real, -_WILD, _WILD
        )
        return lawful._replace(
            level=lawful.level + smoothed_level(weight, total, np.zeros(shape), _SCALES),
            gradient=lawful.gradient
            + smoothed_gradient(cells, shape, worth * heard.pair_weights, lefts, sideways, _SCALES),
            weight=weight,
        )


def _cells(paths: Paths, places: Points) -> Indices:
    """Indices in the flattened box. They keep off its rim, so that each has four neighbours."""
    (rows, columns), grid = paths.walls.shape[1:], np.rint(places / CELL - paths.corner)
    return np.asarray(grid.imag.clip(1, rows - 2) * columns + grid.real.clip(1, columns - 2), np.intp)
