"""Rounded input, moved to a nearby exact scenario that has the dependencies and is physical.

Floats here only choose that scenario. It is then built and tested exactly, like any other.
Only `tolerances` and `screening` run for exact input, and they do not import NumPy.
"""
