"""Facets of a rational cone from pycddlib's exact mode."""

from collections.abc import Sequence
from math import lcm
from typing import cast

import cdd.gmp

from exactnc.exact.directions import Direction, coprime


def facets(vectors: Sequence[Direction]) -> list[Direction]:
    rows = [(0, *cast(tuple[int, ...], vector)) for vector in vectors]
    inequalities = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
    found: list[Direction] = []
    for is_vertex, *ray in cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(inequalities)).array:
        if not is_vertex:
            scale = lcm(*(x.denominator for x in ray))
            found.append(coprime([x.numerator * (scale // x.denominator) for x in ray]))
    return found
