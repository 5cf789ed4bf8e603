"""Exact, checkable proofs of classicality or nonclassicality.

The names in `__all__` are the public interface. Every submodule but `checker` is private.
"""

from exactnc._version import __version__
from exactnc.errors import InputError
from exactnc.scenario import Scenario

__all__ = ["InputError", "Scenario", "__version__"]
