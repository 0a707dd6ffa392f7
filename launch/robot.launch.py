"""One real robot's detector and controller. The robot stands until it is told to move."""

from lc_cli.ros.launching import PARAMS, config, describe_launch, node, on_humble
from lc_sensing.errors import InputError

BASES = ("generic", "turtlebot3", "create3", "kobuki")
ARGUMENTS = {
    "namespace": ("robot", "the robot's name, which no other robot may have"),
    "base": ("generic", f"the kind of base: {', '.join(BASES)}"),
    "source": ("", "ble, wifi or log; empty leaves it to the parameter files"),
    "left": ("", "the left receiver, as `lc scan` lists it"),
    "right": ("", "the right receiver"),
    "beacons": ("", "a beacon list; all other devices are then ignored"),
    "log": ("", "the radio log to play, with source:=log"),
    "server": ("/", "the complex server's namespace"),
    "use_sim_time": (False, "follow /clock"),
    **PARAMS,
}


def actions(values):
    if values["base"] not in BASES:
        raise InputError(f"base must be one of {', '.join(BASES)}, not {values['base']!r}")
    profile = "turtlebot3_humble" if values["base"] == "turtlebot3" and on_humble() else values["base"]
    time = {"use_sim_time": values["use_sim_time"]}
    radio = {name: values[name] for name in ("source", "left", "right", "beacons", "log") if values[name]}
    files = [config("robot.yaml"), config(f"bases/{profile}.yaml")]
    return [
        node("detector", values, {**radio, **time}, values["namespace"], files, vital=True),
        node(
            "controller", values, {"server": values["server"], **time}, values["namespace"], files, vital=True
        ),
    ]


def generate_launch_description():
    return describe_launch(ARGUMENTS, actions)
