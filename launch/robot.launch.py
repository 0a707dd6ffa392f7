"""One real robot's detector and controller. The robot stands until it is told to move."""

from lc_cli.ros.launching import PARAMS, config, describe_launch, node, on_humble, within
from lc_core.errors import InputError

BASES = ("generic", "turtlebot3", "create3", "kobuki", "diff_drive_controller")
WITH_NO_TIMEOUT = ("turtlebot3",)
ARGUMENTS = {
    "namespace": ("robot", "the robot's name, which no other robot may have"),
    "base": ("generic", f"the kind of base: {', '.join(BASES)}"),
    "base_namespace": ("", "the namespace of the base's driver, such as /; empty means the robot's own"),
    "localise": (
        "",
        "only or amcl, for a robot with its own navigation: run the localiser, not the controller",
    ),
    "watchdog": ("auto", "true, false or auto: whether a node stops the base when velocities cease"),
    "source": ("", "ble, hci, wifi or log; empty leaves it to the parameter files"),
    "left": ("", "the left receiver, as `lc scan` lists it"),
    "right": ("", "the right receiver"),
    "beacons": ("", "a beacon list; all other devices are then ignored"),
    "log": ("", "the radio log to play, with source:=log"),
    "server": ("", "the complex server's namespace; empty means the one that this file is included in"),
    "use_sim_time": (False, "follow /clock"),
    **PARAMS,
}


def actions(values):
    base, watchdog = values["base"], values["watchdog"].lower()
    if base not in BASES:
        raise InputError(f"base must be one of {', '.join(BASES)}, not {base!r}")
    if watchdog not in ("auto", "true", "false"):
        raise InputError(f"watchdog must be auto, true or false, not {watchdog!r}")
    profile = "turtlebot3_humble" if base == "turtlebot3" and on_humble() else base
    common = {"use_sim_time": values["use_sim_time"], **_given(values, "base_namespace")}
    parameters = {
        "detector": _given(values, "source", "left", "right", "beacons", "log"),
        "controller": {"server": within(values["site"], values["server"])},
    }
    if localise := values["localise"].lower():
        if localise not in ("only", "amcl"):
            raise InputError(f"localise must be only or amcl, not {localise!r}")
        parameters["localiser"] = parameters.pop("controller") | {"seed_amcl": localise == "amcl"}
    elif watchdog == "true" or (watchdog == "auto" and base in WITH_NO_TIMEOUT):
        parameters["watchdog"] = {}
    files = [config("robot.yaml"), config(f"bases/{profile}.yaml")]
    return [
        node(name, values, {**own, **common}, values["namespace"], files, vital=True)
        for name, own in parameters.items()
    ]


def _given(values, *names):
    return {name: values[name] for name in names if values[name]}


def generate_launch_description():
    return describe_launch(ARGUMENTS, actions)
