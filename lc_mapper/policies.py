"""The exploration policies, by name."""

from lc_mapper.exploration import Exploration, RandomExploration
from lc_mapper.survey import Survey

POLICIES: dict[str, type[Exploration]] = {"default": Survey, "random": RandomExploration}
