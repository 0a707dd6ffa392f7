"""The exploration policies, by name."""

from lc_mapper.exploration import Exploration, RandomExploration
from lc_mapper.lcca import Lcca
from lc_mapper.survey import Survey

POLICIES: dict[str, type[Exploration]] = {"default": Survey, "paper": Lcca, "random": RandomExploration}
