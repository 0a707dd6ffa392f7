"""An atlas as bytes, which is how it is stored and sent."""

import io
import zlib
from dataclasses import fields, replace

import numpy as np
import pytest

from lc_navigation.places.atlas import LARGEST_ATLAS, unpack_atlas


@pytest.fixture
def atlas(learnt):
    return replace(learnt.site.places.atlas, cliffs=np.array([1 + 2j]))


def test_every_array_comes_back(atlas):
    copy = unpack_atlas(atlas.packed)
    for name in (one.name for one in fields(atlas)):
        got, wanted = getattr(copy, name), getattr(atlas, name)
        assert (got.shape, got.dtype) == (wanted.shape, wanted.dtype), name
        np.testing.assert_array_equal(got, wanted, name)
    assert copy.version == atlas.version


def test_an_atlas_that_ends_before_its_cliffs_has_none(atlas):
    names, ending = [one.name for one in fields(atlas)], io.BytesIO()
    for name in names[names.index("cliffs") :]:
        np.save(ending, getattr(atlas, name))
    copy = unpack_atlas(zlib.compress(zlib.decompress(atlas.packed).removesuffix(ending.getvalue())))
    assert (len(copy.cliffs), copy.area) == (0, atlas.area)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda packed: b"",
        lambda packed: packed[: len(packed) // 2],
        lambda packed: packed[:-1] + bytes([packed[-1] ^ 1]),
    ],
    ids=["empty", "cut short", "wrong checksum"],
)
def test_a_damaged_atlas_is_refused(atlas, spoil):
    with pytest.raises(ValueError, match="the atlas cannot be read"):
        unpack_atlas(spoil(atlas.packed))


def test_an_atlas_past_the_limit_is_refused_for_its_size():
    whole = io.BytesIO()
    np.save(whole, np.zeros(LARGEST_ATLAS, np.int8))
    with pytest.raises(ValueError, match="unpacks to more than 134,217,728 bytes"):
        unpack_atlas(zlib.compress(whole.getbuffer(), 1))
