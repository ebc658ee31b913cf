"""How likely a network is to fail, however rare that is."""

from . import _core
from ._api import ReportError, estimate, markov
from ._core import methods
from ._results import Bottleneck, CurvePoint, Cut, DemandPoint, Importance, MarkovResult, Result

__version__: str = _core.version()
__all__ = [
    "Bottleneck",
    "CurvePoint",
    "Cut",
    "DemandPoint",
    "Importance",
    "MarkovResult",
    "ReportError",
    "Result",
    "estimate",
    "markov",
    "methods",
]
