"""Every bank problem gives the answer stored beside it."""

import pytest

import symopt
from tests.support import BANK_FILES, agrees, assert_explained, bank_id, stored_answer


@pytest.mark.parametrize("path", BANK_FILES, ids=bank_id)
def test_stored_answer(path):
    want = stored_answer(path)
    assert want.pop("source"), "say where the answer comes from"
    solution = symopt.solve(symopt.load(path))
    got = solution.to_dict()
    assert want
    for key, value in want.items():
        assert agrees(value, got.get(key), key), f"{key}: want {value}, got {got.get(key)}"
    assert_explained(solution)
