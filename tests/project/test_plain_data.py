"""What a student's function returns reaches the judge unchanged, and within bounds."""

import json

import numpy as np
import pytest

from optlabs.core.model.plain_data import MAX_ITEMS, Opaque, from_plain, pack, to_plain


def sent(value):
    return from_plain(json.loads(json.dumps(to_plain(value, stack=True))))


@pytest.mark.parametrize(
    "path",
    [
        [np.array([1 / 3, -0.0]), np.array([np.nan, 1e300])],
        [np.array([1.0, 2.0]), np.array([1.0])],
        [np.array([1.0, 2.0]), np.array([1, 2])],
        [np.array([0.1], np.float32), np.array([0.1])],
        [np.eye(2), np.eye(2)],
        [np.empty(0), np.empty(0)],
    ],
)
def test_a_list_of_arrays_keeps_every_bit_shape_and_type(path):
    found = sent(path)
    assert type(found) is list
    assert [pack(entry) for entry in found] == [pack(entry) for entry in path]


@pytest.mark.parametrize(
    "brackets", [[(0.1, np.float64(2)), (1 / 3, 1.5)], [(0, 1), (0.5, 1.0)], [(0.5,), (0.5, 1.0)]]
)
def test_a_list_of_tuples_arrives_as_it_would_entry_by_entry(brackets):
    assert repr(sent(brackets)) == repr(from_plain(to_plain(brackets)))


def test_an_array_of_countless_empty_rows_is_not_unfolded():
    huge = np.empty((10**9, 0))
    assert isinstance(sent(huge), Opaque)
    assert isinstance(sent([np.zeros(MAX_ITEMS // 2)] * 3), Opaque)
    with pytest.raises(ValueError, match="empty rows"):
        from_plain({"vectors": pack(huge)})
