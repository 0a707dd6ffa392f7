"""Routes and the requests for them, to and from messages."""

from landmark_complex_msgs import srv

from lc_core.landmarks import format_landmark
from lc_navigation.protocol import Outcome, Route, RouteRequest
from lc_navigation.protocol.ros.outcomes import answered

_PATH_AHEAD = 12  # landmarks of a route that are sent; a robot asks again long before it has passed them all


def route_request_message(request: RouteRequest) -> srv.PlanRoute.Request:
    return srv.PlanRoute.Request(
        goal=format_landmark(request.goal),
        by_hops=request.by_hops,
        compact=True,
        heard=list(request.start),
        avoid=[end for edge in request.avoid for end in edge],
    )


def fill_route(response: srv.PlanRoute.Response, route: Route, request: srv.PlanRoute.Request) -> None:
    response.path = [] if request.compact else [format_landmark(landmark) for landmark in route.path]
    # The paper's navigator takes the end of its path for the goal, and needs no costs.
    response.ahead = list(route.path if request.by_hops else route.path[:_PATH_AHEAD])
    response.length = float(route.length)
    if not request.by_hops:
        response.landmarks, response.costs = list(route.costs), list(route.costs.values())


def route_from(response: srv.PlanRoute.Response) -> Route | Outcome:
    outcome = answered(response.outcome)
    if not outcome.ok:
        return outcome
    costs = dict(zip(response.landmarks, response.costs, strict=False))
    return Route(list(response.ahead), costs, response.length)
