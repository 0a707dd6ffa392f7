"""What robots are to do next. A `mission` gives each `member` of the fleet one task after another.

The `policies` explore. People give one robot `errands`, the `naming` of a spot or the `adding` of a beacon,
and `goals` turns a place into a task. The server itself gives the `delivering` of a job, and `charging`. Any
of them may meet a `suspension`.
"""

from lc_mapper.missions.mission import SETBACKS, Assignment, Mission, Plan, Trip

__all__ = ["SETBACKS", "Assignment", "Mission", "Plan", "Trip"]
