"""The complex server, with RViz if wanted."""

from lc_cli.ros.launching import PARAMS, arguments_of, config, describe_launch, node, rviz, within
from lc_mapper.ros.server import ServerSettings
from lc_placement.starting import start_from_files

ARGUMENTS = {
    "namespace": ("", "the server's namespace; robots name it in their argument server"),
    **arguments_of(ServerSettings, "database", "beacons"),
    "plan": (
        "",
        "a floor plan as a map_server YAML file; with beacons, robots can go anywhere on it at once",
    ),
    "rviz": (False, "start RViz"),
    "use_sim_time": (False, "follow /clock"),
    **PARAMS,
}


def actions(values):
    if values["plan"]:
        start_from_files(values["database"], values["plan"], values["beacons"])
    parameters = {name: values[name] for name in ("database", "beacons", "use_sim_time") if values[name]}
    server = node(
        "complex_server", values, parameters, values["namespace"], [config("server.yaml")], vital=True
    )
    return [server, *(rviz(within(values["site"], values["namespace"])) if values["rviz"] else [])]


def generate_launch_description():
    return describe_launch(ARGUMENTS, actions)
