"""The calls, one for each command."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Union

from . import _core
from ._inputs import NodeIds, candidates_to_text, graph_to_json, table_objects, table_to_text
from ._results import (
    MarkovResult,
    OutageResult,
    PlanResult,
    Result,
    build,
    network_result,
    outage_result,
    plan_result,
)

Path = Union[str, "os.PathLike[str]"]


class ReportError(OSError):
    """A report or another file could not be written. The answer is in `result`."""

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message)
        self.result = result


def _convert(name: str, value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if name == "columns":
        return {str(role): str(column) for role, column in dict(value).items()}
    if name == "replications" and isinstance(value, float) and value.is_integer():
        return int(value)
    return str(value) if name in ("alpha", "demand") else value


def _apply(keywords: Mapping[str, Any], *targets: object) -> None:
    for given, value in keywords.items():
        name = "columns" if given == "column" else given
        target = next((each for each in targets if hasattr(each, name)), None)
        if target is None:
            raise TypeError(f"unexpected keyword argument {given!r}")
        if value is None:
            continue
        try:
            setattr(target, name, _convert(name, value))
        except TypeError:
            raise ValueError(f"{given}={value!r} has the wrong type or is out of range") from None


class _Input:
    """A network that has been read, and the way back to the user's own objects."""

    def __init__(self, network: Any, terminals: Any, sources: Any, model: _core.ModelOptions):
        is_graph = hasattr(network, "is_multigraph")
        self.ids = ids = NodeIds(network.nodes if is_graph else ())
        model.terminals = ids.names(terminals)
        model.sources = ids.names(sources)
        self._objects = ids.objects
        self._edges: list[Hashable] = []
        if is_graph:
            self.title = str(network.name) or "graph"
            self.reading = _core.parse_network(graph_to_json(network, ids), "graph", model)
            self._edges = list(network.edges)
        elif hasattr(network, "to_csv"):
            self.title = "table"
            self.reading = _core.parse_network(table_to_text(network), "table", model)
            self._objects = table_objects(network)
        elif isinstance(network, (str, os.PathLike)):
            self.title = os.path.basename(network)
            self.reading = _core.read_network(os.fspath(network), model)
        else:
            raise ValueError("the network must be a NetworkX graph, a pandas table or a path")

    def component(self, kind: str, index: int, name: str, links: int) -> Hashable:
        if kind == "group":
            return name
        if kind == "node":
            return self._node(index)
        if len(self._edges) == links:  # Nothing was merged or dropped.
            return self._edges[index]
        return tuple(map(self._node, self.reading.link_ends(index)))

    def _node(self, index: int) -> Hashable:
        node_id = self.reading.node_id(index)
        return self._objects.get(node_id, node_id)


def _protect_inputs(network: Any, model: _core.ModelOptions, *outputs: Path | None) -> None:
    path = os.fspath(network) if isinstance(network, (str, os.PathLike)) else ""
    _core.refuse_overwriting(
        [os.fspath(each) for each in outputs if each is not None],
        [path, model.groups, model.nodes, model.links, model.candidates],
    )


def _write(result: object, *files: tuple[Path | None, Callable[[], str]]) -> None:
    """One that cannot be written does not stop the others."""
    problems = []
    for path, make in files:
        try:
            if path is not None:
                _core.write_text(os.fspath(path), make())
        except RuntimeError as error:
            problems.append(str(error))
    if problems:
        raise ReportError("; ".join(problems), result)


def estimate(
    network: Any,
    terminals: Iterable[Hashable] | Hashable | None = None,
    *,
    sources: Iterable[Hashable] | Hashable | None = None,
    report: Path | None = None,
    **options: Any,
) -> Result:
    """The probability that the terminals are not all connected, or that a demand is not met.

    `network` is a NetworkX graph or multigraph, a pandas edge table, or a path. `terminals` are
    nodes, or "all". The other keywords are the command's options with underscores, such as
    `link_q`, `demand=10` or `"95%"`, `directed=True` for a DiGraph, `method`,
    `rel_error`, `importance` and `columns={"q": "unavailability"}`.

    Raises ValueError for bad input. Other threads run meanwhile, and Ctrl-C stops it.
    """
    model, run = _core.ModelOptions(), _core.Options()
    _apply(options, model, run)
    if report is not None:
        run.importance = run.curve = True
    _protect_inputs(network, model, report, run.checkpoint)
    source = _Input(network, terminals, sources, model)
    native = _core.estimate(source.reading, run)
    record = json.loads(native.json())
    result = network_result(
        record,
        native.text(),
        lambda kind, index, name: source.component(kind, index, name, record["links"]),
    )
    _write(result, (report, lambda: native.html(source.reading, source.title)))
    return result


def outages(
    network: Any,
    sources: Iterable[Hashable] | Hashable | None = None,
    *,
    terminals: Iterable[Hashable] | Hashable | None = None,
    report: Path | None = None,
    csv: Path | None = None,
    **options: Any,
) -> OutageResult:
    """Who loses service, how often and for how long. `to_pandas()` gives the nodes' table.

    The keywords are those of `estimate`, with `mttr` for the components that have no repair time.
    """
    model, run = _core.ModelOptions(), _core.Options()
    _apply(options, model, run)
    model.for_outages = True
    _protect_inputs(network, model, report, csv)
    run.importance |= report is not None
    source = _Input(network, terminals, sources, model)
    native = _core.outages(source.reading, run)
    record = json.loads(native.json())
    result = outage_result(
        record,
        native.text(),
        lambda kind, index, name: source.component(kind, index, name, record["links"]),
    )
    _write(result, (csv, native.csv), (report, lambda: native.html(source.reading, source.title)))
    return result


def plan(
    network: Any,
    candidates: Any,
    *,
    terminals: Iterable[Hashable] | Hashable | None = None,
    sources: Iterable[Hashable] | Hashable | None = None,
    report: Path | None = None,
    write_model: Path | None = None,
    **options: Any,
) -> PlanResult:
    """What to buy for a `budget`, or to reach a `target`.

    `candidates` is a path, a pandas table or a list of dictionaries, with the columns of the
    command's table. `objective` may be "saidi" or "eens". The other keywords are those of
    `estimate`.
    """
    model, run, goal = _core.ModelOptions(), _core.Options(), _core.Goal()
    _apply(options, model, run, goal)
    model.for_outages = goal.objective in ("saidi", "eens")
    run.importance |= report is not None
    is_path = isinstance(candidates, (str, os.PathLike))
    model.candidates = os.fspath(candidates) if is_path else ""
    _protect_inputs(network, model, report, write_model)
    source = _Input(network, terminals, sources, model)
    table = model.candidates if is_path else candidates_to_text(candidates, source.ids)
    native = _core.plan(source.reading, table, is_path, model, goal, run)
    result = plan_result(json.loads(native.json()), native.text())
    _write(result, (write_model, native.model), (report, lambda: native.html(source.title)))
    return result


def markov(system: Path | Mapping[str, Any], **options: Any) -> MarkovResult:
    """`rarenet markov`, on a file or on the same structure as a dictionary."""
    run = _core.Options()
    _apply(options, run)
    if isinstance(system, Mapping):
        record, text = _core.markov(json.dumps(system, indent=1), False, run)
    else:
        record, text = _core.markov(os.fspath(system), True, run)
    return build(MarkovResult, json.loads(record), text=text)
