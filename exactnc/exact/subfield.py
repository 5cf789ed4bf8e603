"""The smallest field that holds given numbers."""

from collections.abc import Sequence

from exactnc.exact.field import Number


def smallest_field(numbers: Sequence[Number]) -> tuple[Number, ...]:
    """The same numbers, in the subfield that they generate."""
    return tuple(numbers)
