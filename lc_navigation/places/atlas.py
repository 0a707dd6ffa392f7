"""The atlas: all that a robot needs to know of places. The server charts it, and robots fetch it."""

import io
import math
import zlib
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.format import read_array
from numpy.typing import NDArray

from lc_core.landmarks import Landmark
from lc_navigation.places.fleet_table import ROW, FleetTable

Values = NDArray[np.float64]
Points = NDArray[np.complex128]  # x + iy, in metres
Indices = NDArray[np.intp]

# Metres along a cell of the radio grid, about one keyframe's drive. Cell (0, 0) is centred on the origin.
CELL = 0.4
FINE = 3  # cells of the driving grid along one radio cell; a doorway must be several cells wide
FINE_CELL = CELL / FINE  # metres along a cell of the driving grid
UNHEARD = -128  # stands for the level where a landmark is not heard; the lowest int8, below any real dBm
# dB for each stored unit of gradient. The gradient is a vector whose part toward the robot's left is the
# expected left level minus the right.
GRADIENT_STEP = 1.0
OCCUPANCY_STEPS = 20  # stored units for a certain contact; coarse steps compress well
COST_STEPS = 6  # stored units for each factor of e in a metre's cost; coarse steps compress well
IMPASSABLE = 255  # stands for the cost of a cell that cannot be entered; the highest uint8
NEED_STEPS = 10  # stored units for a need of 1; coarse steps compress well
# Most bytes of an unpacked atlas, which bounds a robot's memory; enough for about 5 hectares.
LARGEST_ATLAS = 1 << 27
_USUAL_SPOT_DOUBT = 0.6  # metres, for an atlas from before spots had doubts of their own
# The atlas's arrays that have one entry for each landmark.
_BY_LANDMARK = ("landmarks", "spots", "reached", "boxes", "faintest")


@dataclass(frozen=True, eq=False)
class Atlas:
    """What is heard where, and where a robot can drive.

    Grids are indexed by row and column, and hold small whole numbers so that they pack well.
    """

    landmarks: NDArray[np.int64]
    spots: Points  # where to stop for each landmark; if it was not reached, where it is loudest
    reached: NDArray[np.bool_]  # whether a robot has been at the landmark itself
    boxes: NDArray[np.int32]  # left, bottom, width and height of each landmark's part of the radio grid
    faintest: NDArray[np.int8]  # dBm of each landmark wherever it is unheard
    fingerprints: NDArray[np.int8]  # rows of level and of the gradient's x and y; one box after another
    need: NDArray[np.uint8]  # on the radio grid: how much more driving each place wants
    occupancy: NDArray[np.uint8]  # on the driving grid: the chance of contact
    cost: NDArray[np.uint8]  # on the driving grid: the logarithm of what a metre costs
    slip: NDArray[np.float64]  # one number: how much the wheels erred, where 1 is usual
    partial: NDArray[np.bool_]  # one flag: whether the map also knows landmarks by other means
    cliffs: Points = field(default_factory=lambda: np.zeros(0, complex))  # where robots met a drop
    robots: NDArray[np.str_] = field(default_factory=lambda: np.zeros(0, str))  # the names for `robot_rows`
    robot_rows: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, ROW))
    # On the driving grid, eight cells to a byte: the walls that robots have touched.
    felt: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, np.uint8))
    doubts: Values = field(default_factory=lambda: np.zeros(0))  # metres from each spot to its true beacon
    # Rows of an address that is no landmark, and the number of its kind among the server's.
    left_out: NDArray[np.int64] = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    # The factor and the shift that lead from these grids to the map's frame, which stays put between charts.
    placement: Points = field(default_factory=lambda: np.array([1, 0], complex))
    planned: NDArray[np.bool_] = field(default_factory=lambda: np.array(False))  # whether that is a plan's
    # Whether the floor may be a mirror image, since every robot had its sides or its motors exchanged.
    mirrored: NDArray[np.bool_] = field(default_factory=lambda: np.array(False))

    def shares_grid(self, other: "Atlas") -> bool:
        """Whether a place has the same coordinates in both, as in two charts on one plan."""
        alike = self.need.shape == other.need.shape and (self.placement == other.placement).all()
        return bool(self.planned and other.planned and alike)

    @cached_property
    def fleet(self) -> FleetTable:
        return FleetTable(self.robots, self.robot_rows, float(self.slip))

    def is_felt(self, cells: Indices) -> NDArray[np.bool_]:
        """Whether robots have touched something in each of these cells of the driving grid."""
        if not len(self.felt):  # an atlas from before they were marked
            return np.asarray(self.occupancy.take(cells) > OCCUPANCY_STEPS / 2)
        return np.asarray(self.felt[cells // 8] & (128 >> cells % 8) > 0)

    @cached_property
    def packed(self) -> bytes:
        buffer = io.BytesIO()
        for name in (one.name for one in fields(self)):
            values = getattr(self, name)
            np.save(buffer, np.diff(values, prepend=np.int8(0)) if name == "fingerprints" else values)
        return zlib.compress(buffer.getvalue())

    @cached_property
    def version(self) -> int:
        """A checksum that tells atlases apart. It is never 0."""
        return version_of(self.packed)

    @cached_property
    def index(self) -> dict[Landmark, int]:
        return {landmark: number for number, landmark in enumerate(self.landmarks.tolist())}

    @cached_property
    def starts(self) -> Indices:
        """Where each box begins in `fingerprints`, and where the last one ends."""
        return np.cumsum(np.append(0, self.boxes[:, 2].astype(np.intp) * self.boxes[:, 3]))

    @cached_property
    def open_cells(self) -> NDArray[np.bool_]:
        """On the radio grid: where a robot may be."""
        rows, columns = self.need.shape
        return np.asarray(
            (self.occupancy < OCCUPANCY_STEPS * 0.8).reshape(rows, FINE, columns, FINE).any(axis=(1, 3))
        )

    @property
    def area(self) -> float:
        """The area of the floor that robots have found, in square metres."""
        return np.count_nonzero(self.occupancy < OCCUPANCY_STEPS / 2) * FINE_CELL**2

    def without(self, landmark: Landmark) -> "Atlas":
        kept = self.landmarks != landmark
        each = {name: getattr(self, name)[kept] for name in _BY_LANDMARK}
        each["doubts"] = self.doubts[kept] if len(self.doubts) else self.doubts
        return replace(self, fingerprints=self.fingerprints[:, np.repeat(kept, np.diff(self.starts))], **each)

    def spot_of(self, landmark: Landmark) -> complex | None:
        """Return where to stop for a landmark, or None if no robot has been at it."""
        number = self.index.get(landmark)
        return complex(self.spots[number]) if number is not None and self.reached[number] else None

    def doubt_of(self, landmark: Landmark) -> float:
        """Return the metres by which a landmark's spot may miss the place nearest to its beacon."""
        return float(self.doubts[self.index[landmark]]) if len(self.doubts) else _USUAL_SPOT_DOUBT

    def fine_cells(self, places: Any) -> Indices:
        """Return the places' indices in the flattened driving grid. Places outside map to its closed rim."""
        rows, columns = self.occupancy.shape
        row = np.minimum(np.maximum(np.imag(places) / FINE_CELL + FINE / 2, 0), rows - 1)
        column = np.minimum(np.maximum(np.real(places) / FINE_CELL + FINE / 2, 0), columns - 1)
        return np.asarray(row.astype(np.intp) * columns + column.astype(np.intp))

    def fine_places(self, cells: Any) -> Points:
        row, column = np.divmod(cells, self.occupancy.shape[1])
        return np.asarray((column + 1j * row - (FINE - 1) / 2 * (1 + 1j)) * FINE_CELL)

    def expected(self, numbers: Indices, places: Points) -> tuple[Values, Points]:
        """Return the expected level in dBm and the gradient, with a row a place and a column a landmark."""
        return self.fingerprints_at(numbers, places)[:2]

    def fingerprints_at(self, numbers: Indices, places: Points) -> tuple[Values, Points, NDArray[np.bool_]]:
        """As `expected`, and also whether each landmark is unheard there."""
        left, bottom, width, height = self.boxes[numbers].T
        row = np.minimum(
            np.maximum(np.rint(places.imag / CELL).astype(np.intp)[:, None] - bottom, 0), height - 1
        )
        column = np.minimum(
            np.maximum(np.rint(places.real / CELL).astype(np.intp)[:, None] - left, 0), width - 1
        )
        level, x, y = self.fingerprints.take(self.starts[numbers] + row * width + column, axis=1)
        unheard = level == UNHEARD
        return (
            np.where(unheard, self.faintest[numbers], level).astype(float),
            (x + 1j * y) * GRADIENT_STEP,
            unheard,
        )


def cells_around(atlas: Atlas, place: complex, radius: float) -> Indices:
    steps = np.arange(-(reach := math.ceil(radius / FINE_CELL)), reach + 1) * FINE_CELL
    offsets = np.add.outer(steps, 1j * steps)
    return atlas.fine_cells(place + offsets[abs(offsets) <= radius])


def version_of(packed: bytes) -> int:
    return zlib.crc32(packed) or 1


class _Unpacking:
    """Packed bytes as a file. It unpacks only what is read, so that a robot never holds an atlas twice."""

    def __init__(self, packed: bytes) -> None:
        self._zlib, self._rest, self._room = zlib.decompressobj(), packed, LARGEST_ATLAS

    def read(self, size: int = io.DEFAULT_BUFFER_SIZE) -> bytes:
        if size > self._room:
            raise ValueError(f"it unpacks to more than {LARGEST_ATLAS:,} bytes")
        data = self._zlib.decompress(self._rest, size) if size else b""  # to zlib, 0 means no limit
        self._rest, self._room = self._zlib.unconsumed_tail, self._room - len(data)
        return data

    @property
    def ended(self) -> bool:
        return not self._zlib.copy().decompress(self._rest, 1)


def unpack_atlas(packed: bytes) -> Atlas:
    try:
        file = _Unpacking(packed)
        arrays = {
            one.name: read_array(file, allow_pickle=False)
            for one in fields(Atlas)
            if one.default_factory is MISSING or not file.ended  # a stored atlas may end before the others
        }
        np.cumsum(arrays["fingerprints"], axis=1, dtype=np.int8, out=arrays["fingerprints"])
        atlas = Atlas(**arrays)
        fine = tuple(FINE * size for size in atlas.need.shape)
        each = {len(arrays[name]) for name in _BY_LANDMARK}
        if (
            len(each) > 1
            or atlas.fingerprints.shape != (3, atlas.starts[-1])
            or {atlas.occupancy.shape, atlas.cost.shape} != {fine}
            or (atlas.robot_rows.dtype, atlas.robot_rows.shape) != (ROW, atlas.robots.shape)
            or len(atlas.doubts) not in (0, len(atlas.spots))
            or atlas.left_out.shape[1:] != (2,)
            or atlas.placement.shape != (2,)
            or not atlas.placement[0]
            or len(atlas.felt) not in (0, -(-atlas.cost.size // 8))
        ):
            raise ValueError("its parts do not fit together")
    except (zlib.error, ValueError, EOFError, IndexError) as error:
        raise ValueError(f"the atlas cannot be read: {error}") from error
    vars(atlas)["packed"] = packed  # another zlib might pack it otherwise, and so change its version
    return atlas
