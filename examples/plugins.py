"""An exploration policy, a navigator, a localiser and a source of packets. docs/library.md runs them."""

import math
import socket

import landmark_complex as lc


def least_heard(fleet, robot):
    """Visit the landmark that has been heard least, until every landmark has had two visits."""
    visits = fleet.notes
    yield lc.Task(lc.TaskKind.RANDOM_WALK, amount=5)
    while due := {one: heard for one, heard in fleet.landmarks.items() if visits.get(one, 0) < 2}:
        goal = min(due, key=due.get)
        visits[goal] = visits.get(goal, 0) + 1
        yield lc.Task(lc.TaskKind.VISIT, goal, amount=20)


def zigzag(robot, goal):
    """Steer toward the side of the farthest landmark on the route that is heard. Stop on hearing the goal."""
    while goal not in robot.percept.sides:
        route = yield from robot.route_to(goal)
        for _ in range(10):
            heard = [one for one in (route.path if route else []) if one in robot.percept.sides]
            yield lc.Command(robot.step, robot.turn * robot.percept.sides[heard[-1]] if heard else 0)
            if robot.percept.bumped:
                angle = robot.uniform(-math.pi, math.pi)
                yield from [lc.Command(0, math.copysign(robot.turn, angle))] * round(abs(angle) / robot.turn)
                yield from [lc.Command(robot.step, 0)] * 4
    return True


def weighted_centroid(known):
    """Put the robot amid the beacons that it hears, and nearer to the louder ones."""
    places = dict(zip(known.landmarks, known.beacons, strict=True))

    def follow(moment):
        weights = {one: 10 ** (its.level / 10) for one, its in moment.levels.items()}
        return sum(places[one] * weights[one] for one in weights) / sum(weights.values()) if weights else None

    return follow


class UdpRadio(lc.PacketSource):
    """Reads datagrams such as `c0:ff:ee:00:00:01 -61` from a program on this computer. `left` is the port."""

    def __init__(self, left, right):
        self.socket = socket.socket(type=socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
        self.socket.bind(("127.0.0.1", int(left)))

    def poll(self, now):
        try:
            while True:
                address, level = self.socket.recv(64).decode().split()
                yield lc.Packet(now, lc.parse_landmark(address), float(level))
        except BlockingIOError:
            return

    def close(self):
        self.socket.close()
