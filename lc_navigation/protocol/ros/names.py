"""The topics and services between a robot and the server."""

ORDERS = "orders"  # a topic in each robot's namespace; all others are in the server's
REPORTS = "reports"  # one topic for the whole fleet
PLAN_ROUTE = "plan_route"  # a service
GET_ATLAS = "get_atlas"  # a service

ORDERS_DEPTH = 4  # orders queued; each replaces all before it, so a short queue loses nothing
SENT_REPORTS_DEPTH = 64  # reports queued at a robot; covers the batches that it sends again after an outage
RECEIVED_REPORTS_DEPTH = 4000  # reports queued at the server; ten seconds of 200 robots at 2 Hz


def of_robot(robot: str, name: str) -> str:
    """The full name of a topic or a service in a robot's namespace, which may be the root."""
    return f"/{robot}/{name}" if robot else f"/{name}"
