"""Guesses at a robot's pose, each with its own idea of the wheels' and the radio's errors."""

import cmath
import math

import numpy as np

from lc_navigation.motion.dead_reckoning import displacement
from lc_navigation.motion.noise import MotionNoise
from lc_navigation.motion.step import MotionStep
from lc_navigation.places.atlas import Indices, Points, Values
from lc_navigation.places.pose import PoseEstimate

_USUAL_WHEELS = np.array([[1.0], [1.0], [0.0]])  # the factors on speed and on turn, and rad/m of drift
_NEAR_USUAL = 0.6  # share of robots whose drift is only a sixth of what the noise allows for
_LEAST_SPREAD = np.array([[0.02], [0.015], [0.012]])  # of the particles' wheel errors, which wander that much
# Share of a particle's wheel errors kept at a resampling; the rest is drawn anew, so that they stay varied.
_WHEELS_KEPT = 0.97
# Variances in m², m² and rad² that each metre adds to a step's own: along, across and of the turn. An atlas
# is bent, so even perfect wheels would seem to err in it.
_ATLAS_DISTORTION = np.array([0.075, 0.075, 0.02]) ** 2


def systematic_sample(weights: Values, count: int, random: np.random.Generator) -> Indices:
    """Draw indices in proportion to weights that add up to 1, at even steps from one random start."""
    marks = (np.arange(count) + random.random()) / count
    return np.minimum(np.searchsorted(np.cumsum(weights), marks), len(weights) - 1)


class Particles:
    """Weighted guesses at a robot's pose, for a particle filter."""

    def __init__(self, places: Points, random: np.random.Generator, noise: MotionNoise) -> None:
        """Start one particle at each place, with a random heading."""
        count, self._random = len(places), random
        self.places, self.headings = places, random.uniform(-math.pi, math.pi, count)
        self.weights = np.full(count, 1 / count)
        self.evidence = 0.0  # the log-likelihood of all that they were weighed by
        self.draw_wheels(noise)
        self.errors: Values = np.zeros((count, 0))  # the radio's at present, in the sensor model's columns

        # dB by which each takes the receivers to be louder than the rest do.
        self.gains: Values = np.zeros(count)

    def draw_wheels(self, noise: MotionNoise) -> None:
        """Give each particle a new guess at the wheels' errors."""
        count, random = len(self.places), self._random
        self._wheel_spread = np.array([[noise.speed_scale], [noise.turn_scale], [noise.drift]])
        self._wheels = _USUAL_WHEELS + self._wheel_spread * random.normal(size=(3, count))
        self._wheels[2, random.random(count) < _NEAR_USUAL] /= 6

    def move(self, step: MotionStep) -> None:
        """The motion model."""
        deviations = np.sqrt(step.variance + _ATLAS_DISTORTION * abs(step.advance))
        turn_errors, along, across = self._random.normal(size=(3, len(self.places)))
        speed_scales, turn_scales, drifts = self._wheels
        turns = step.turn * turn_scales + step.advance * drifts + deviations[2] * turn_errors
        if deviations[0]:
            advances = step.advance * speed_scales + deviations[0] * along + 1j * deviations[1] * across
            self.places = self.places + displacement(self.headings, advances, turns)
        self.headings = self.headings + turns

    def weigh(self, likelihoods: Values, log_factor: float = 0.0) -> None:
        """`log_factor` is what was taken out of all the likelihoods, to keep them in range."""
        self.weights = self.weights * likelihoods + 1e-300
        self.weights /= (total := self.weights.sum())
        self.evidence += math.log(total) + log_factor

    def scatter(self, metres: float, radians: float) -> None:
        noise = self._random.normal(size=(3, len(self.places)))
        self.places = self.places + metres * (noise[0] + 1j * noise[1])
        self.headings = self.headings + radians * noise[2]

    def stray(self, share: float, weight: float, metres: float, radians: float) -> None:
        """Send the lightest particles some way off from likely ones, so that a wrong belief can be left.

        They are a `share` of all, and get a share `weight` of the total weight.
        """
        count = round(share * len(self.places))
        lightest, likely = np.argpartition(self.weights, count)[:count], self.sample(count)
        noise = self._random.normal(size=(3, count))
        self.places[lightest] = self.places[likely] + metres * (noise[0] + 1j * noise[1])
        self.headings[lightest] = self.headings[likely] + radians * noise[2]
        self.errors[lightest], self._wheels[:, lightest] = 0, self._wheels[:, likely]
        self.gains[lightest] = self.gains[likely]
        self.weights[lightest] = weight / count
        self.weights /= self.weights.sum()

    def take_some(self, others: "Particles", share: float) -> None:
        """Put a share of these guesses at poses that the others hold."""
        chosen = others.sample(round(share * len(self.places)))
        self.places[: len(chosen)] = others.places[chosen]
        self.headings[: len(chosen)] = others.headings[chosen]
        self._wheels[:, : len(chosen)] = others._wheels[:, chosen]

    def sample(self, count: int) -> Indices:
        """Draw the indices of `count` particles, in proportion to their weights."""
        return systematic_sample(self.weights, count, self._random)

    def resample(self, count: int) -> None:
        chosen = self.sample(count)
        self.places = self.places[chosen]
        self.headings = self.headings[chosen]
        self.errors = self.errors[chosen]
        self.gains = self.gains[chosen]
        self.weights, wheels = np.full(count, 1 / count), self._wheels[:, chosen]
        mean = wheels.mean(axis=1, keepdims=True)
        spread = np.maximum(
            wheels.std(axis=1, keepdims=True), np.minimum(self._wheel_spread / 2, _LEAST_SPREAD)
        )
        fresh = math.sqrt(1 - _WHEELS_KEPT**2) * spread * self._random.normal(size=wheels.shape)
        self._wheels = mean + _WHEELS_KEPT * (wheels - mean) + fresh

    @property
    def degenerate(self) -> bool:
        return bool(self.weights @ self.weights * len(self.weights) > 2)

    @property
    def circular_variance(self) -> float:
        """Of the headings: from 0 if all face one way to 1 if they face every way."""
        return float(1 - abs(self.weights @ np.exp(1j * self.headings)))

    def estimate(self, time: float, blur: float = 0.0) -> PoseEstimate:
        """`blur` is the metres by which the atlas itself may be off, which no particle can show."""
        place, facing = complex(self.weights @ self.places), np.exp(1j * self.headings)
        heading = cmath.phase(self.weights @ facing)
        offsets = self.places - place
        errors = np.array([offsets.real, offsets.imag, np.angle(facing * cmath.rect(1, -heading))])
        return PoseEstimate(
            time, place, heading, (errors * self.weights) @ errors.T + np.diag([1, 1, 0]) * blur**2 / 2
        )
