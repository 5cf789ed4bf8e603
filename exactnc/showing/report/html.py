"""The former name of `web.py`."""

from exactnc.showing.report.web import fragment

__all__ = ["fragment"]
