"""Users' text and exact numbers, made fit for a terminal."""

from decimal import Context, Decimal

from exactnc.exact.field import Number, approximation


def printable(text: str) -> str:
    """Spells out control characters, line breaks too, so that a name cannot move the cursor or forge a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def decimal(x: Number, digits: int) -> str:
    """Rounded to that many significant digits, at any size: a double would call 1e-400 zero."""
    near = approximation(x, 4 * digits + 20)
    context = Context(prec=digits)
    rounded = context.divide(Decimal(int(near.p)), Decimal(int(near.q))).normalize(context)
    return f"{rounded:f}" if -5 <= rounded.adjusted() < digits else f"{rounded:e}"
