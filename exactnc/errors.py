"""The errors that users can meet."""


class InputError(ValueError):
    """Bad or oversized input. The message names the item and the cause."""


class InternalError(RuntimeError):
    """A fault in exactnc or a library under it. No verdict is given."""
