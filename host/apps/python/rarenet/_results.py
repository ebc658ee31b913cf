"""Typed results, with the fields of the command's JSON."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

T = TypeVar("T")

#: From a component's kind, index and name to the user's own object for it.
Resolver = Callable[[str, int, str], Hashable]


@dataclass(frozen=True)
class Importance:
    """`component` is the user's own node, a link's `(u, v)` or `(u, v, key)`, or a group's name."""

    kind: str
    name: str
    component: Hashable
    birnbaum: float
    share: float
    share_error: float


@dataclass(frozen=True)
class Cut:
    members: tuple[str, ...]
    kinds: tuple[str, ...]
    components: tuple[Hashable, ...]
    probability: float
    log10_probability: float | None


@dataclass(frozen=True)
class CurvePoint:
    scale: float
    unreliability: float | None
    log10_unreliability: float | None
    interval: tuple[float, float]
    log10_interval: tuple[float | None, float | None]
    trusted: bool


@dataclass(frozen=True)
class Bottleneck:
    members: tuple[str, ...]
    kinds: tuple[str, ...]
    components: tuple[Hashable, ...]


@dataclass(frozen=True)
class Family:
    """Very many failures of one kind: all of `needed`, and at least `fewest` of the members."""

    description: str
    share: float
    fewest: int
    members: tuple[str, ...]
    kinds: tuple[str, ...]
    components: tuple[Hashable, ...]
    needed: Bottleneck


@dataclass(frozen=True)
class DemandPoint:
    demand: float
    unreliability: float | None
    log10_unreliability: float | None
    interval: tuple[float, float]
    log10_interval: tuple[float | None, float | None]
    trusted: bool


@dataclass(frozen=True, repr=False)
class _Run:
    schema_version: int
    version: str
    method: str
    reason: str
    device: str
    device_name: str
    seed: int
    threads: int
    relative_error: float | None
    interval: tuple[float, float]
    log10_interval: tuple[float | None, float | None]
    confidence: float
    bounds: tuple[float, float]
    log10_bounds: tuple[float | None, float | None]
    trusted: bool
    warnings: tuple[str, ...]
    stopped_by: str
    replications: int
    relative_variance: float | None
    seconds: float
    pilot_seconds: float
    wnrv: float | None
    text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        """The summary, without the lists that follow it."""
        blocks = self.text.split("\n\n")
        return "\n\n".join(blocks[: 2 if isinstance(self, PlanResult) else 1]).rstrip()

    def _repr_html_(self) -> str:
        """For notebooks: each block of the text as a table."""

        def row(line: str) -> str:
            cells = (html.escape(cell) for cell in re.split(" {2,}", line.strip()))
            if line.startswith(" ") or "  " in line:
                return "".join(f'<td style="text-align:left">{cell}</td>' for cell in cells)
            return f'<th colspan="6" style="text-align:left">{next(cells)}</th>'

        blocks = [block.splitlines() for block in self.text.split("\n\n")]
        blocks += [[f"warning  {each}" for each in self.warnings]] if self.warnings else []
        tables = ("".join(f"<tr>{row(line)}</tr>" for line in block) for block in blocks)
        return "".join(f"<table>{table}</table>" for table in tables)


@dataclass(frozen=True, repr=False)
class Result(_Run):
    """What `rarenet.estimate` returns. Printing it gives the command's text."""

    unreliability: float | None
    log10_unreliability: float | None
    nodes: int
    links: int
    shocks: int
    importance: tuple[Importance, ...]
    cuts: tuple[Cut, ...]
    curve: tuple[CurvePoint, ...]
    #: For a demand. A flow without limit is None too.
    demand: float | None = None
    max_flow: float | None = None
    bottleneck: Bottleneck | None = None
    model_note: str | None = None
    demand_curve: tuple[DemandPoint, ...] = ()
    #: These need a repair time for every component.
    outages_per_year: float | None = None
    mean_outage_hours: float | None = None
    outages_relative_error: float | None = None
    families: tuple[Family, ...] = ()
    #: Of the demand and the flow, where the input states one.
    unit: str | None = None


@dataclass(frozen=True)
class NodeOutages:
    """`node` is the user's own object."""

    node: Hashable
    label: str
    unreliability: float
    log10_unreliability: float | None
    relative_error: float | None
    trusted: bool
    outages_per_year: float | None
    mean_outage_hours: float | None
    outages_relative_error: float | None
    customers: float
    load: float | None
    cut: Cut | None


@dataclass(frozen=True)
class OutageCost:
    kind: str
    name: str
    component: Hashable
    customer_hours: float
    share: float
    share_error: float


@dataclass(frozen=True, repr=False)
class OutageResult(_Run):
    """What `rarenet.outages` returns. `unreliability` is the mean over the customers."""

    unreliability: float | None
    log10_unreliability: float | None
    nodes: int
    links: int
    shocks: int
    customers: float
    saifi: float | None
    saidi: float | None
    caidi: float | None
    asai: float | None
    eens: float | None
    outages: tuple[NodeOutages, ...]
    importance: tuple[OutageCost, ...]
    #: Of the loads, where the input states one.
    unit: str | None = None

    def to_pandas(self) -> Any:
        """One row for each node, the worst first, with its cut as a tuple of components."""
        import pandas as pd

        rows = [{**vars(row), "cut": row.cut and row.cut.components} for row in self.outages]
        return pd.DataFrame(rows).set_index("node")


@dataclass(frozen=True)
class Purchase:
    name: str
    cost: float


@dataclass(frozen=True)
class PricedPlan:
    cost: float
    unreliability: float | None
    log10_unreliability: float | None
    chosen: tuple[Purchase, ...]
    saidi: float | None = None
    eens: float | None = None


@dataclass(frozen=True, repr=False)
class PlanResult(_Run):
    """What `rarenet.plan` returns."""

    chosen: tuple[Purchase, ...]
    cost: float
    unreliability: float | None
    log10_unreliability: float | None
    unreliability_before: float | None
    log10_unreliability_before: float | None
    optimal: bool
    frontier: tuple[PricedPlan, ...]
    greedy: PricedPlan | None
    objective: str
    budget: float | None
    target: float | None
    demand: float | None
    nodes: int
    links: int
    shocks: int
    plans_compared: int
    plans_priced: int
    #: Each pair is for its own objective.
    saidi: float | None = None
    saidi_before: float | None = None
    eens: float | None = None
    eens_before: float | None = None
    target_is_availability: bool = False
    #: Of the demand and the loads, where the input states one.
    unit: str | None = None


@dataclass(frozen=True, repr=False)
class MarkovResult(_Run):
    """What `rarenet.markov` returns."""

    probability: float | None
    log10_probability: float | None
    mttf: float | None
    log10_mttf: float | None
    mttf_interval: tuple[float, float] | None
    log10_mttf_interval: tuple[float, float] | None
    mttf_relative_error: float | None
    mttf_trusted: bool


def build(kind: type[T], record: Mapping[str, Any], **extra: object) -> T:
    values = {**record, **extra}
    names = (each.name for each in fields(kind))  # type: ignore[arg-type]
    wanted = {name: values[name] for name in names if name in values}
    return kind(**{name: tuple(v) if isinstance(v, list) else v for name, v in wanted.items()})


def _member(kind: type[T], row: Mapping[str, Any], resolve: Resolver) -> T:
    return build(kind, row, component=resolve(row["kind"], row["index"], row["name"]))


def _members(kind: type[T], row: Mapping[str, Any] | None, resolve: Resolver) -> T | None:
    if row is None:
        return None
    own = map(resolve, row["kinds"], row["indices"], row["members"])
    return build(kind, row, components=list(own))


def network_result(record: Mapping[str, Any], text: str, resolve: Resolver) -> Result:
    def family(row: Mapping[str, Any]) -> Family | None:
        needed = _members(Bottleneck, row["needed"], resolve)
        return _members(Family, {**row, "needed": needed}, resolve)

    return build(
        Result,
        record,
        text=text,
        importance=[_member(Importance, row, resolve) for row in record["importance"]],
        cuts=[_members(Cut, cut, resolve) for cut in record["cuts"]],
        curve=[build(CurvePoint, point) for point in record["curve"]],
        bottleneck=_members(Bottleneck, record.get("bottleneck"), resolve),
        demand_curve=[build(DemandPoint, point) for point in record.get("demand_curve", ())],
        families=[family(row) for row in record["families"]],
    )


def outage_result(record: Mapping[str, Any], text: str, resolve: Resolver) -> OutageResult:
    def node(row: Mapping[str, Any]) -> NodeOutages:
        own = resolve("node", row["index"], row["node"])
        return build(NodeOutages, row, node=own, cut=_members(Cut, row["cut"], resolve))

    costs = [_member(OutageCost, row, resolve) for row in record["importance"]]
    nodes = [node(row) for row in record["outages"]]
    return build(OutageResult, record, text=text, outages=nodes, importance=costs)


def plan_result(record: Mapping[str, Any], text: str) -> PlanResult:
    def with_purchases(kind: type[T], row: Mapping[str, Any], **extra: object) -> T:
        return build(kind, row, chosen=[build(Purchase, each) for each in row["chosen"]], **extra)

    return with_purchases(
        PlanResult,
        record,
        text=text,
        frontier=[with_purchases(PricedPlan, row) for row in record["frontier"]],
        greedy=record["greedy"] and with_purchases(PricedPlan, record["greedy"]),
    )
