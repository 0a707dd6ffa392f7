"""What a robot has measured of its base, to and from messages. Reports and replies both carry it."""

from collections.abc import Sequence

from landmark_complex_msgs import msg

from lc_navigation.protocol import Dynamics


def dynamics_messages(dynamics: Dynamics | None) -> list[msg.Dynamics]:
    return [msg.Dynamics(lag=float(dynamics.lag), gyro_bias=float(dynamics.gyro_bias))] if dynamics else []


def dynamics_from(messages: Sequence[msg.Dynamics]) -> Dynamics | None:
    return next((Dynamics(one.lag, one.gyro_bias) for one in messages), None)
