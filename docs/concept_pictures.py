"""Draws the pictures of the complex from real runs of the simulator: python docs/concept_pictures.py"""

from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from random import Random

import numpy as np
from matplotlib.figure import Figure

from lc_cli.pictures.figures import floor_colours, show_floor
from lc_mapper.holes import find_holes
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.missions.policies.frontiers import next_frontier, voronoi_partition
from lc_mapper.routes import Planner
from lc_mapper.views.pictures import show_complex
from lc_mapper.views.places import site_layout
from lc_navigation.protocol import RouteRequest, TaskKind
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_sensing.percept import LEFT
from lc_sensing.settings import Footprint
from lc_sim.scenario import Scenario
from lc_sim.scoring import Referee
from lc_sim.settings import LOOP_FLOOR

FLOOR = read_floor(LOOP_FLOOR)
BEACONS = plan_beacons(FLOOR, Footprint())
PLACES = {beacon.id: (beacon.x, beacon.y) for beacon in BEACONS}
SCENARIO = Scenario(FLOOR, BEACONS, {"robots": 3})


@contextmanager
def panels(name, *titles, bare=()):
    """Gives the axes of a row of floors, and saves them at the end. Those that are `bare` get no floor."""
    figure = Figure((4.4 * len(titles), 3.6), layout="tight")
    for number, (axes, title) in enumerate(zip(figure.subplots(1, len(titles)), titles, strict=True)):
        if number not in bare:
            show_floor(axes, FLOOR, floor_colours(FLOOR))
            axes.plot(*np.transpose(list(PLACES.values())), "o", color="0.7", ms=4)
        axes.set_title(title, fontsize=11)
        axes.set_axis_off()
    yield figure.axes
    figure.savefig(Path(__file__).with_name("images") / f"{name}.png", dpi=90)


def show_robot(axes, x, y, heading, colour="C1"):
    axes.plot(x, y, marker=(3, 0, np.degrees(heading) - 90), color=colour, ms=13, mec="k", zorder=5)
    axes.arrow(x, y, np.cos(heading) / 2, np.sin(heading) / 2, head_width=0.2, color="k", zorder=4)


def show_line(axes, landmarks, places=PLACES, **style):
    axes.plot(*np.transpose([places[one] for one in landmarks]), **style)


def views(row):
    simulation = SCENARIO.for_trips("default", 0)
    poses = (2, 3.3, -0.3), (2.6, 8.7, 0.9), (11.9, 6.7, 3.9)
    for size, (axes, pose) in enumerate(zip(row, poses, strict=True), 1):
        sides = simulation.sensor.sense(simulation.world.add(*pose), Random(0)).sides
        assert len(sides) == size, f"the robot at {pose} hears {len(sides)} beacons"
        show_complex(axes, LandmarkComplex([sides]), PLACES)
        if size > 2:
            axes.fill(*np.transpose([PLACES[one] for one in sides]), alpha=0.3)
        show_robot(axes, *pose)
        for landmark, side in sides.items():
            axes.plot(*np.transpose([pose[:2], PLACES[landmark]]), ":", color="C1")
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            word = "left" if side == LEFT else "right"
            axes.annotate(word, PLACES[landmark], (5, 5), textcoords="offset points", bbox=box)


def growth(row, stages):
    for axes, site in zip(row, stages, strict=True):
        show_complex(axes, site.complex, PLACES)


def holes_and_routes(row, site):
    start, goal, planner = (2.0, 3.0, 0.0), BEACONS[10], Planner(site)
    simulation = SCENARIO.for_trips("default", 0)
    trip = Referee(FLOOR).drive(simulation, planner, "0", start, goal, TaskKind.NAVIGATE)
    heard = tuple(simulation.sensor.sense(simulation.world.add(*start), Random(0)).sides)
    holes, route, drawing = row
    layout = site_layout(site, PLACES)
    for axes, places in zip(row, (PLACES, PLACES, layout), strict=True):
        show_complex(axes, site.complex, places)
    for hole, colour in zip(find_holes(site).holes, ("C2", "C4"), strict=True):
        show_line(holes, [*hole.cycle, hole.cycle[0]], color=colour, lw=3)
        show_line(drawing, [*hole.cycle, hole.cycle[0]], layout, color=colour, lw=3)
    show_line(route, planner.route(RouteRequest(goal.id, heard)).path, color="C3", lw=3)
    route.plot(*np.transpose(trip.poses)[:2], color="C1", lw=1.5)
    show_robot(route, *start)
    route.plot(goal.x, goal.y, "*", color="C3", ms=18)


def frontiers(row, site, steps):
    """`steps` has each robot's pose and view."""
    planner, heard = Planner(site), {robot: view for robot, (_, view) in steps.items()}
    counted, shared = row
    owners, _ = voronoi_partition(planner.graph(), list(heard.values()))
    for axes in (counted, shared):
        show_complex(axes, site.complex, PLACES)
    for landmark, count in site.complex.landmarks.items():
        counted.plot(*PLACES[landmark], "o", color="navy", ms=2 + count**0.5, alpha=0.5)
    for number, (robot, (pose, _)) in enumerate(steps.items()):
        colour, frontier = f"C{number + 1}", next_frontier(planner, heard, robot)
        own = [one for one, owner in zip(planner.graph().landmarks, owners, strict=True) if owner == number]
        show_line(shared, own, marker="o", ls="", color=colour, ms=8)
        shared.plot(*PLACES[frontier.landmark], "*", color=colour, ms=20, mec="k")
        show_robot(shared, *pose, colour)


def main():
    site, _, world, steps = SCENARIO.explore("default", 0)
    stages, latest = [], {}
    for count, step in enumerate(steps, 1):
        latest[step.robot] = world.pose(step.body), step.heard
        if count in (90, 600):
            stages.append(deepcopy(site))
        if count == 600:
            with panels(
                "frontiers", "How often each landmark was heard", "Each robot's share and frontier"
            ) as row:
                frontiers(row, site, {robot: latest[robot] for robot in ("0", "2")})
    stages.append(site)
    with panels(
        "views", "One beacon heard: a vertex", "Two together: an edge", "Three together: a triangle"
    ) as row:
        views(row)
    with panels("growth", *(f"After {one.complex.observations:,} observations" for one in stages)) as row:
        growth(row, stages)
    with panels(
        "uses", "Two holes", "A route (red), and the robot's path (orange)", "The drawing", bare=[2]
    ) as row:
        holes_and_routes(row, site)


main()
