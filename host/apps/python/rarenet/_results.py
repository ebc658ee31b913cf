"""Typed results, with the fields of the command's JSON."""

from __future__ import annotations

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
class DemandPoint:
    demand: float
    unreliability: float | None
    log10_unreliability: float | None
    interval: tuple[float, float]
    log10_interval: tuple[float | None, float | None]
    trusted: bool


@dataclass(frozen=True)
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


@dataclass(frozen=True)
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
    #: The rest are for a demand. A flow without limit is None too.
    demand: float | None = None
    max_flow: float | None = None
    bottleneck: Bottleneck | None = None
    model_note: str | None = None
    demand_curve: tuple[DemandPoint, ...] = ()


@dataclass(frozen=True)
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


def network_result(record: Mapping[str, Any], text: str, resolve: Resolver) -> Result:
    importance = [
        build(Importance, row, component=resolve(row["kind"], row["index"], row["name"]))
        for row in record["importance"]
    ]

    def with_components(kind: type[T], row: Mapping[str, Any]) -> T:
        own = map(resolve, row["kinds"], row["indices"], row["members"])
        return build(kind, row, components=list(own))

    bottleneck = record.get("bottleneck")
    return build(
        Result,
        record,
        text=text,
        importance=importance,
        cuts=[with_components(Cut, cut) for cut in record["cuts"]],
        curve=[build(CurvePoint, point) for point in record["curve"]],
        bottleneck=bottleneck and with_components(Bottleneck, bottleneck),
        demand_curve=[build(DemandPoint, point) for point in record.get("demand_curve", ())],
    )
