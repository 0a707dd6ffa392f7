"""Writing a run's steps to a trace, a radio log, or both."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lc_sim.radio_log import logging_to
from lc_sim.swarm import Step
from lc_sim.trace import tracing
from lc_sim.world import World


@contextmanager
def recording(world: World, trace: Path | None, log: Path | None = None) -> Iterator[Callable[[Step], None]]:
    """A function that takes each step as it is made. The files appear once they are complete."""
    with tracing(trace) as traced, logging_to(log, world) as write_packets:

        def record(step: Step) -> None:
            write_packets(step)
            if traced:
                pose, arrived = world.pose(step.body), bool(step.outcome and step.outcome.ok)
                traced.write(step.robot, step.tick, pose, step.heard, arrived, step.body.bumped)

        yield record
