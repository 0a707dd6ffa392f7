"""Finding out that a robot's receivers read far louder or quieter than the atlas says."""

import numpy as np

from lc_navigation.places.atlas import Atlas, Indices, Values
from lc_navigation.places.search import Search

# dB around the present gain that are tried. Smaller errors do not mislead the filter, which learns them
# itself.
_TRIALS = np.array([0.0, -6.0, 6.0, -12.0, 12.0, -18.0, 18.0])
_FIRST_BATCHES = 12  # that are all tried, since a new robot's gain is unknown
_PERIOD = 8  # batches between two later trials, which notice a changed dongle at little cost
_KEPT = 0.85  # share of the earlier trials' evidence that each keeps
_MARGIN = 0.6  # log-likelihood for each beacon by which another gain must lead; a wrong place gives less
# Larger, since a plan fits less well, and the particles learn a small gain themselves.
_MARGIN_ON_A_PLAN = 1.2


class LoudnessCheck:
    """Asks, for several gains, how well the best place of the whole atlas fits what is heard."""

    def __init__(self, known: bool) -> None:
        self._batches = _FIRST_BATCHES if known else 0
        self._leads = np.zeros(len(_TRIALS))

    def correction(self, atlas: Atlas, numbers: Indices, levels: Values) -> float:
        """Take a batch's levels, less the present gain. Return the dB to add to that gain, mostly 0."""
        self._batches += 1
        if (self._batches > _FIRST_BATCHES and self._batches % _PERIOD) or len(numbers) < 3:
            return 0.0
        search = Search(atlas)
        fits = np.array([search.fits_of(numbers, levels - trial).max() for trial in _TRIALS]) / len(numbers)
        self._leads = _KEPT * self._leads + fits - fits[0]
        if self._leads.max() < (_MARGIN_ON_A_PLAN if atlas.planned else _MARGIN):
            return 0.0
        best, self._leads, self._batches = self._leads.argmax(), np.zeros(len(_TRIALS)), 0
        return float(_TRIALS[best])
