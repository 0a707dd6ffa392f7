"""The exploration policies, by name."""

from lc_mapper.policies.exploration import Exploration, RandomExploration
from lc_mapper.policies.lcca import Lcca
from lc_mapper.policies.survey import Survey

POLICIES: dict[str, type[Exploration]] = {"default": Survey, "paper": Lcca, "random": RandomExploration}
