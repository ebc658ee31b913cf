"""How likely a network is to be disconnected, however rare that is."""

from . import _core
from ._api import ReportError, estimate, markov
from ._core import methods
from ._results import CurvePoint, Cut, Importance, MarkovResult, Result

__version__: str = _core.version()
__all__ = [
    "CurvePoint",
    "Cut",
    "Importance",
    "MarkovResult",
    "ReportError",
    "Result",
    "estimate",
    "markov",
    "methods",
]
