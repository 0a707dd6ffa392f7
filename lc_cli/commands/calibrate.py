"""Measure two receivers with one beacon, and write the detector's parameters.

You are asked to hold the beacon to the left, to the right, and then as far off as is still near.

example:
  lc calibrate c0:00:00:00:00:01 --left 1-1.2 --right 1-1.3 -o detector.yaml
"""

import argparse
import time
from contextlib import closing
from pathlib import Path

from lc_cli.listening import duration, listen
from lc_cli.options import add_settings, settings_from
from lc_cli.outputs import add_output, check_outputs
from lc_cli.parameter_files import write_parameters
from lc_cli.progress import ask
from lc_cli.result import Result
from lc_cli.table_flags import add_table_flags
from lc_core.errors import InputError
from lc_core.landmarks import find_listed
from lc_sensing.calibration import calibrate
from lc_sensing.filter import FilterSettings
from lc_sensing.packets import Packet
from lc_sensing.receivers import SIDE_NAMES
from lc_sensing.sources import Listener, SourceSettings, read_listed
from lc_sensing.verdicts import Condition

_PLACES = ("1 m to the robot's left", "1 m to the robot's right", "ahead, at the wanted range (4 m will do)")
_WEAK_CONTRAST = 1.5  # dB between the two sides, below which a level's noise hides the side


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "beacon", metavar="ID", help="the beacon in your hand, as `lc scan` shows it, or its name"
    )
    add_output(parser, "the parameter file to write")
    parser.add_argument(
        "--seconds", type=duration, default=20, metavar="N", help="at each place (default 20)"
    )
    add_settings(parser, SourceSettings, omit=("log",))
    add_table_flags(parser)


def run(options: argparse.Namespace) -> Result:
    check_outputs(options, options.output)
    settings = settings_from(options, SourceSettings)
    beacon = find_listed(options.beacon, read_listed(settings))
    if not (settings.left and settings.right):
        raise InputError("--left and --right are both needed; `lc scan` lists the radios")
    with closing(Listener(settings, FilterSettings())) as listener:
        left, right, far = [_measure(listener, beacon, place, options.seconds) for place in _PLACES]
        result = calibrate(left, right, far, listener.filter.side_window)
    swapped = result.contrast < 0
    parameters = {
        "source": settings.source,
        "identity": settings.identity,
        "left": settings.right if swapped else settings.left,
        "right": settings.left if swapped else settings.right,
        "side_offset": round(-result.side_offset if swapped else result.side_offset, 2),
        "near_rssi": round(result.near_rssi, 1),
    }
    if settings.source == "esphome":
        parameters["secrets"] = str(Path(settings.secrets).expanduser().absolute())
    write_parameters(options.output, "detector", parameters)
    warnings = ["left and right are swapped; the file has them the right way round"] if swapped else []
    if abs(result.contrast) < _WEAK_CONTRAST:
        warnings.append("the receivers hardly tell the sides apart; put a shield between them")
    text = (
        f"offset {parameters['side_offset']} dB, contrast {abs(result.contrast):.1f} dB, "
        f"right side {result.accuracy:.0%} of the time, near from {parameters['near_rssi']} dBm"
    )
    data = {**parameters, "contrast": abs(result.contrast), "accuracy": result.accuracy, "warnings": warnings}
    return Result(
        data, "\n".join([text, *(f"warning: {one}" for one in warnings), f"wrote {options.output}"])
    )


def _measure(listener: Listener, beacon: int, place: str, seconds: float) -> list[Packet]:
    if ask(f"Hold the beacon {place}, and press Enter. Move it about by a hand's width.") is None:
        raise InputError("calibration needs someone to press Enter")
    listener.take(time.monotonic())  # from before it was in place
    same = listener.filter.identify
    packets = [
        one for some in listen(listener, seconds) for one in some if same(one.landmark) == same(beacon)
    ]
    for side, verdict in listener.verdicts().items():
        deaf = verdict.condition is Condition.FAILED and all(one.receiver != side for one in packets)
        if deaf or verdict.condition is Condition.FILTERING:
            raise InputError(f"{SIDE_NAMES[side]}: {verdict.finding}; {verdict.remedy}")
    return packets
