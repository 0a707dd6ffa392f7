"""How far a robot's real motion differs from what it takes it to be."""

from dataclasses import dataclass, replace
from typing import Any

from lc_navigation.motion.step import Source


@dataclass(frozen=True)
class MotionNoise:
    """Standard deviations for a differential drive, which the localiser and the layout share.

    The first six are random, as in the odometry model of Thrun, Burgard and Fox (Probabilistic Robotics,
    section 5.4), except that a variance grows with the distance and not with its square, so that it does not
    depend on how a drive is cut into steps. They are first guesses, which each chart corrects for each robot.
    The last three are fixed for each robot, and say how large the errors usually are that are estimated.
    """

    translation_from_translation: float = 0.045  # metres along the way, after one metre
    strafe_from_translation: float = 0.02  # metres sideways after one metre; wheels resist sliding that way
    rotation_from_translation: float = 0.03  # radians after one metre
    rotation_from_rotation: float = 0.08  # share of each step's turn
    translation_from_contact: float = 0.02  # metres at each contact, in which wheels slide or spin
    rotation_from_contact: float = 0.04  # radians at each contact
    speed_scale: float = 0.05  # share by which a robot is always too fast or too slow
    turn_scale: float = 0.08  # share by which it always turns too far or too little
    drift: float = 0.25  # rad/m by which it always veers; Duckietown's figure for unregulated motors

    def scaled(self, translation: float, rotation: float) -> "MotionNoise":
        """Return the noise with these factors on its random terms."""
        return replace(
            self,
            translation_from_translation=translation * self.translation_from_translation,
            strafe_from_translation=translation * self.strafe_from_translation,
            translation_from_contact=translation * self.translation_from_contact,
            rotation_from_translation=rotation * self.rotation_from_translation,
            rotation_from_rotation=rotation * self.rotation_from_rotation,
            rotation_from_contact=rotation * self.rotation_from_contact,
        )

    def variances(self, distance: Any, squared_turn: Any, contacts: Any = 0) -> tuple[Any, Any, Any]:
        """Return the variances along, across and of the turn, for numbers or for arrays."""
        slide = self.translation_from_contact**2 * contacts
        return (
            self.translation_from_translation**2 * distance + slide,
            self.strafe_from_translation**2 * distance + slide / 4,
            self.rotation_from_translation**2 * distance
            + self.rotation_from_rotation**2 * squared_turn
            + self.rotation_from_contact**2 * contacts,
        )


COMMAND_NOISE = MotionNoise()  # of motion that is known only from the velocity commands
# Encoders count what the wheels did, so only slip and the wheels' sizes are left. A Roomba's turns are
# reported to be a tenth off.
_ODOMETRY_NOISE = MotionNoise(0.02, 0.01, 0.01, 0.02, speed_scale=0.02, drift=0.04)
# A gyro does not slip. What is left is its scale, which data sheets give to 3%, and its wandering bias.
_GYRO_TERMS = {
    "rotation_from_translation": 0.008,
    "rotation_from_rotation": 0.005,
    "rotation_from_contact": 0.004,
    "turn_scale": 0.03,
    "drift": 0.005,
}
NOISE = {
    Source.COMMANDS: COMMAND_NOISE,
    Source.GYRO: replace(COMMAND_NOISE, **_GYRO_TERMS),
    Source.ODOMETRY: _ODOMETRY_NOISE,
    Source.BOTH: replace(_ODOMETRY_NOISE, **_GYRO_TERMS),
}
