"""Laying the map out in the plane, and turning it into shapes."""
