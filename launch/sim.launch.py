"""Our own simulator, the server and a controller for each robot."""

from lc_cli.ros.launching import arguments_of, describe_launch
from lc_cli.ros.simulated_fleet import simulated_fleet, simulated_node, simulation_arguments
from lc_sim.ros.simulator import PaceSettings
from lc_sim.settings import BodySettings


def actions(values):
    _, site, fleet = simulated_fleet(values, "simulator" if values["body"] == "ideal" else "simulated_body")
    own = {name: values[name] for name in ("speed", "body", "life")}
    return [simulated_node("simulator", values, site | own), *fleet]


def generate_launch_description():
    return describe_launch(
        {
            **simulation_arguments(),
            **arguments_of(PaceSettings, "speed"),
            **arguments_of(BodySettings, "body", "life"),
        },
        actions,
    )
