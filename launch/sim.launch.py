"""The kinematic simulator, the server and a controller for each robot."""

from lc_cli.ros.launching import arguments_of, describe_launch
from lc_cli.ros.simulated_fleet import simulated_fleet, simulated_node, simulation_arguments
from lc_sim.ros.simulator import PaceSettings


def actions(values):
    _, site, fleet = simulated_fleet(values, "simulator")
    return [simulated_node("simulator", values, {**site, "speed": values["speed"]}), *fleet]


def generate_launch_description():
    return describe_launch({**simulation_arguments(), **arguments_of(PaceSettings, "speed")}, actions)
