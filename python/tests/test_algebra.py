"""The solvers, against closed forms."""

from decimal import Decimal

import numpy as np
import pytest
from selvedge import InvalidError, algebra

SQUARE = [(-2, 2), (-2, 2)]


def test_solve():
    found = algebra.solve(["x^2 + y^2 = 4", "x = y"], digits=20)
    assert (found.variables, found.complex) == (["x", "y"], 2)
    assert found.real[1] == (Decimal("1.4142135623730950488"),) * 2
    assert [algebra.solve(text).dimension for text in ("x = y", "x = 1\r\nx = 2")] == ["infinite", "empty"]


def test_solve_numeric():
    assert sorted(algebra.solve_numeric("x^2 + 1\ny = 2x")[:, 1].imag) == pytest.approx([-2, 2])


def test_solve_box():
    cover = algebra.solve_box(["x^2 + y^2 = 2", "x = y", "x >= 0"], SQUARE, 1e-6)
    assert np.allclose(cover.boxes, 1, atol=1e-5) and any(cover.unique)


def test_roots():
    assert algebra.roots("(2z + 1)(z - i)^2", 3) == [algebra.Root(Decimal("-0.5"), 0, 1), algebra.Root(0, 1, 2)]


def test_implicitize():
    assert algebra.implicitize(["x = s t", "y = s", "z = t^2"]) == {(2, 0, 0): 1, (0, 2, 1): -1}


def test_trace_and_arrange():
    node = algebra.trace("y^2 = x^2 (x + 1)", SQUARE)
    assert len(node.branches) == 3 and np.allclose(node.singular, [[0, 0]])
    assert algebra.arrange(["x^2 + y^2 = 1", "y = 1", "x = 0"], SQUARE) == algebra.Arrangement(6, 7, 2)
    assert algebra.arrange("x = 0", SQUARE) == algebra.Arrangement(2, 1, 0)


def test_bad_input_names_its_place():
    with pytest.raises(InvalidError, match="line 2"):
        algebra.solve("x = 1\ny = )")
    with pytest.raises(InvalidError, match="one side for each"):
        algebra.solve_box("x = y", [(0, 1)])
