"""Draws the README's animation from one run of the simulator: python docs/animation.py"""

from collections import defaultdict, deque
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from lc_cli.pictures.figures import floor_colours, show_floor
from lc_mapper.fleet.coordinator import Coordinator
from lc_mapper.missions.errands import Errand, Waypoint
from lc_mapper.views.pictures import show_complex, show_places
from lc_mapper.views.places import frame_of, layout_in
from lc_mapper.views.records import shown_complex
from lc_placement.floor_reader import read_floor
from lc_placement.planning import plan_beacons
from lc_sensing.settings import Footprint
from lc_sim.scenario import Scenario
from lc_sim.settings import FLAT_FLOOR
from lc_sim.world import TICK

FLOOR = read_floor(FLAT_FLOOR)
BEACONS = plan_beacons(FLOOR, Footprint(), "measured")
PLACES = {beacon.id: (beacon.x, beacon.y) for beacon in BEACONS}
SCENARIO = Scenario(FLOOR, BEACONS, {"sensor": "measured", "robots": 4})
MAPPING_FRAMES = {*range(20, 300, 40), *range(300, 10_000, 70)}  # ticks
DELIVERY_STEP = 7  # ticks between frames
COLOURS = "C1", "C2", "C3", "C4"


def frame(site, trails, title, parcels=()):
    """`parcels` has each robot's number, with the landmarks at which it picks up and delivers."""
    figure = Figure((8.8, 3.5), dpi=90)
    real, known = figure.subplots(
        1,
        2,
    )
    figure.subplots_adjust(left=0, right=1, bottom=0, top=0.84, wspace=0.02)
    show_floor(real, FLOOR, floor_colours(FLOOR))
    real.plot(*np.transpose(list(PLACES.values())), "o", color="navy", ms=4)
    if (atlas := site.places.atlas) and (turn := frame_of(atlas, PLACES)):
        show_places(known, atlas, turn)
        show_complex(known, shown_complex(site), layout_in(site, atlas, turn, PLACES))
    for trail, colour in zip(trails.values(), COLOURS, strict=False):
        real.plot(*np.transpose(trail)[:2], color=colour, lw=1.2, alpha=0.7)
        real.plot(*trail[-1][:2], "o", color=colour, ms=10, mec="k")
    for number, pick_up, drop_off, reached in parcels:
        parcel = (PLACES[pick_up], trails[str(number)][-1][:2], PLACES[drop_off])[reached]
        real.plot(*PLACES[drop_off], "*", color=COLOURS[number], ms=18, mec="k", zorder=1.5)
        real.plot(*parcel, "s", color="gold" if reached == 1 else COLOURS[number], ms=7, mec="k")
    known.set(xlim=real.get_xlim(), ylim=real.get_ylim(), aspect="equal")
    for axes, name in ((real, "The floor, which no robot sees"), (known, "The map that they have made")):
        axes.set_title(name, fontsize=10, pad=2)
        axes.set_axis_off()
    figure.suptitle(title, fontsize=12, y=0.99)
    (canvas := FigureCanvasAgg(figure)).draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def mapping(frames):
    site, _, world, steps = SCENARIO.explore("default", 0)
    trails = defaultdict(lambda: deque(maxlen=150))
    for step in steps:
        trails[step.robot].append(world.pose(step.body))
        if step.robot == "3" and step.tick in MAPPING_FRAMES:
            frames.append(frame(site, trails, f"Mapping by simulated radio: {step.tick * TICK / 60:.0f} min"))
    return site, [trail[-1] for trail in trails.values()]


def delivering(frames, site, poses):
    simulation, coordinator = SCENARIO.for_trips("default", 0), Coordinator(site)
    steps = simulation.run(coordinator, [simulation.world.add(*pose) for pose in poses])
    ids = sorted(PLACES, key=lambda one: np.arctan2(*(PLACES[one] - np.mean(list(PLACES.values()), axis=0))))
    # Each parcel goes to the other side of the flat.
    jobs = [(ids[len(ids) * n // 8], ids[len(ids) * (n + 4) // 8]) for n in range(4)]
    errands, trails = [], defaultdict(lambda: deque(maxlen=40))
    for step in steps:
        trails[step.robot].append(simulation.world.pose(step.body))
        if step.robot == "3" and step.tick == 2:
            errands = [Errand(coordinator, [Waypoint(one, wait=2) for one in job]) for job in jobs]
            for number, errand in enumerate(errands):
                coordinator.submit(errand, str(number))
        if step.robot == "3" and errands and step.tick % DELIVERY_STEP == 0:
            parcels = [(n, *jobs[n], errand.reached) for n, errand in enumerate(errands)]
            done = sum(errand.reached == 2 for errand in errands)
            frames.append(
                frame(site, trails, f"Delivering: {done} of 4 after {step.tick * TICK:.0f} s", parcels)
            )
            if all(errand.outcome for errand in errands):
                return


def main():
    frames = []
    delivering(frames, *mapping(frames))
    palette = frames[-len(frames) // 3].quantize(128, Image.Quantize.MAXCOVERAGE)
    first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in frames)
    milliseconds = [150] * len(rest) + [2000]
    path = Path(__file__).with_name("images") / "robots.gif"
    first.save(path, save_all=True, append_images=rest, duration=milliseconds, loop=0, optimize=True)


main()
