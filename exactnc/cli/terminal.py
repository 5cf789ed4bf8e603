"""Standard error: warnings, errors, and a progress line when it is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from exactnc.progress import Step, listening
from exactnc.showing.plain import printable

if TYPE_CHECKING:
    from rich.status import Status

QUIET_SECONDS = 0.5


def complain(label: str, message: str) -> None:
    print(f"{label}: {printable(message)}", file=sys.stderr)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Shows the steps reported inside the block, once it has run for a moment, and erases them at its end."""
    if not sys.stderr.isatty():
        yield
        return
    start = time.monotonic()
    status: Status | None = None

    def show(step: Step) -> None:
        nonlocal status
        elapsed = time.monotonic() - start
        if elapsed < QUIET_SECONDS:
            return
        from rich.console import Console
        from rich.text import Text

        count = "" if step.done is None else f" {step.done:,}" + (f" of {step.total:,}" if step.total else "")
        line = Text(printable(f"{elapsed:.0f} s  {step.stage}{count}  {step.detail}"))
        if status is None:
            status = stack.enter_context(Console(stderr=True).status(line))
        status.update(line)

    with ExitStack() as stack, listening(show):
        yield
