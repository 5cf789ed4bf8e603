"""The errors that users can meet."""


class InputError(ValueError):
    """Bad or oversized input. The message names the item and the cause."""


class InternalError(RuntimeError):
    """A fault in exactnc or a library under it. No verdict is given."""


_SIGNS_OF_NO_MEMORY = ("failed to map segment", "cannot map zero-fill", "allocate memory", "can't start new thread")


def is_out_of_memory(error: BaseException) -> bool:
    """Under a cap such as `ulimit -v`, loading a library or starting a thread can be the first thing to fail."""
    if isinstance(error, ImportError | OSError | RuntimeError):
        return any(sign in str(error) for sign in _SIGNS_OF_NO_MEMORY)
    return isinstance(error, MemoryError)
