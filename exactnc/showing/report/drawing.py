"""Pictures as plain shapes, which SVG and pdfTeX both can draw. Lengths are CSS pixels, and y points down."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias


class Colour(NamedTuple):
    red: int
    green: int
    blue: int

    @property
    def hex(self) -> str:
        return bytes(self).hex()

    @property
    def is_dark(self) -> bool:
        """Whether white reads better on it than black."""
        return 0.3 * self.red + 0.59 * self.green + 0.11 * self.blue < 125

    def towards(self, other: "Colour", share: float) -> "Colour":
        return Colour(*(round(a + share * (b - a)) for a, b in zip(self, other, strict=True)))


# Blue and orange stay apart in every common kind of colour blindness.
BLUE, ORANGE = Colour(23, 82, 148), Colour(184, 80, 10)
INK, GREY, FAINT, WHITE = Colour(28, 33, 40), Colour(98, 107, 118), Colour(200, 206, 213), Colour(255, 255, 255)

FONT_SIZE = 12
LETTER_WIDTH = 7
"""A generous mean, for leaving room: the reader's font is not known."""

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    colour: Colour
    width: float = 1
    dashed: bool = False
    fill: Colour | None = None


@dataclass(frozen=True)
class Dot:
    at: Point
    radius: float
    colour: Colour
    hollow: bool = False
    tip: str = ""


@dataclass(frozen=True)
class Label:
    at: Point
    """Level with the middle of the letters."""
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: Colour = INK
    turned: bool = False
    """Reads upwards."""


@dataclass(frozen=True)
class Raster:
    corner: Point
    width: float
    height: float
    pixels: Sequence[Sequence[Colour]]


Shape: TypeAlias = Line | Dot | Label | Raster


@dataclass(frozen=True)
class Drawing:
    description: str
    """For those who cannot see it."""
    width: float
    height: float
    shapes: Sequence[Shape]


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
