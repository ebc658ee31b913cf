"""How likely a network is to fail, however rare that is."""

from . import _core
from ._api import ReportError, estimate, markov, outages, plan
from ._core import methods
from ._results import (
    Bottleneck,
    CurvePoint,
    Cut,
    DemandPoint,
    Family,
    Importance,
    MarkovResult,
    NodeOutages,
    OutageCost,
    OutageResult,
    PlanResult,
    PricedPlan,
    Purchase,
    Result,
)

__version__: str = _core.version()
__all__ = [
    "Bottleneck",
    "CurvePoint",
    "Cut",
    "DemandPoint",
    "Family",
    "Importance",
    "MarkovResult",
    "NodeOutages",
    "OutageCost",
    "OutageResult",
    "PlanResult",
    "PricedPlan",
    "Purchase",
    "ReportError",
    "Result",
    "estimate",
    "markov",
    "methods",
    "outages",
    "plan",
]
