"""Users' text made safe for a terminal."""


def printable(text: str) -> str:
    """Spells out control characters, line breaks too, so that a name cannot move the cursor or forge a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
