"""The exploration policies, which decide where each robot goes next while the fleet maps a site.

`survey` is ours, and follows one of the `agendas`. `lcca` is the paper's, with its `frontiers` and its
`assignment` of holes. `plugged_in` runs a user's own.
"""

from collections.abc import Callable
from functools import partial

from lc_core.errors import InputError
from lc_core.plugins import find_plugin, registered
from lc_mapper.missions.context import MappingContext
from lc_mapper.missions.policies.exploration import Exploration, ExplorationSettings, RandomExploration
from lc_mapper.missions.policies.lcca import Lcca
from lc_mapper.missions.policies.plugged_in import PluggedInPolicy, Policy
from lc_mapper.missions.policies.survey import Survey

POLICIES: dict[str, type[Exploration]] = {"default": Survey, "paper": Lcca, "random": RandomExploration}

# It takes the most observations to make as its last argument, or 0 for no limit.
MissionMaker = Callable[[MappingContext, ExplorationSettings, int], Exploration]


def find_policy(policy: str | Policy) -> MissionMaker:
    """One of ours by its name, a plug-in by its name or its place, or a user's function itself."""
    if not isinstance(policy, str):
        return partial(PluggedInPolicy, policy)
    return POLICIES.get(policy) or partial(PluggedInPolicy, find_plugin("policy", policy, POLICIES))


def installed_policies() -> list[str]:
    """The names that a goal from the network may ask for. None of them loads code from a place it chooses."""
    return list(dict.fromkeys([*POLICIES, *(name for name in registered("policy") if name.isidentifier())]))


def can_run(policy: str) -> bool:
    """Whether a name that a map has stored is still that of an installed policy which loads."""
    if policy in POLICIES:
        return True
    try:
        return policy in installed_policies() and bool(find_policy(policy))
    except InputError:
        return False
