"""From laboratory counts to a verdict: a fit in floating point, an exact proof about the fit, and statistics."""

from exactnc.lab.findings import Fit
from exactnc.lab.fitting import fit

__all__ = ["Fit", "fit"]
