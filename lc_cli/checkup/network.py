"""The checks of a robot's way to the server."""

from collections.abc import Collection, Mapping

from lc_cli.checkup.findings import Finding

_PEERS = "export ROS_STATIC_PEERS with the server's address"


def server(values: Mapping[str, str], servers: Collection[str]) -> Finding:
    """`servers` has the namespace of each server that discovery has found."""
    wanted = values["server"]
    if values["connected"] == "True":
        return Finding("ok", f"the server in {wanted} answers")
    if wanted in servers:
        fix = "see its /diagnostics: another robot may have this name, or max_robots is reached"
        return Finding("failed", f"the server in {wanted} runs, but does not answer this robot", fix)
    if servers:
        return Finding(
            "failed",
            f"the server is in {min(servers)}, not in {wanted}",
            f"launch with server:={min(servers)}",
        )
    return Finding("failed", "no server is found", "start server.launch.py; if it runs, see the next check")


def discovery(environment: Mapping[str, str], found_server: bool, base_is_missing_host: bool) -> Finding:
    """It judges this shell's variables, which should be those of the launch."""
    get = environment.get
    reach, peers = get("ROS_AUTOMATIC_DISCOVERY_RANGE", "").upper() or "SUBNET", get("ROS_STATIC_PEERS", "")
    domain = f"domain {get('ROS_DOMAIN_ID') or 0}"
    if address := get("ROS_DISCOVERY_SERVER"):
        text = f"{domain}, discovery server {address}"
        fix = "check that it runs, and that the server's host names it too"
    elif get("ROS_LOCALHOST_ONLY") == "1":
        text, fix = f"{domain}, this machine only", "unset ROS_LOCALHOST_ONLY"
    elif reach == "OFF":
        text, fix = "discovery is off", f"set ROS_AUTOMATIC_DISCOVERY_RANGE to LOCALHOST, and {_PEERS}"
    elif peers:
        text = f"{domain}, {reach.lower()} and the peers {peers}"
        fix = "check those addresses, the server's ROS_DOMAIN_ID, and that no firewall drops UDP"
    elif reach == "LOCALHOST":
        text, fix = f"{domain}, this machine only", _PEERS
    else:
        text = f"{domain}, multicast"
        fix = f"check the server's ROS_DOMAIN_ID; Wi-Fi loses multicast, so {_PEERS}"
    if base_is_missing_host and reach == "LOCALHOST":
        fix = "add the base's address to ROS_STATIC_PEERS, after a semicolon; over USB it is 192.168.186.2"
        return Finding("failed", f"{text}, which may hide the Create 3", fix)
    return Finding("ok", text) if found_server else Finding("failed", text, fix)
