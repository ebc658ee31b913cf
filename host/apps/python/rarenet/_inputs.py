"""Graphs and edge tables become text, so that the one input layer interprets everything."""

from __future__ import annotations

import csv
import io
import json
import math
import numbers
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from typing import Any


def _as_id(value: object) -> str:
    """As the readers will spell it."""
    return unicodedata.normalize("NFC", " ".join(str(value).split()))


class NodeIds:
    """A text id for each of the user's node objects, which can be anything hashable."""

    def __init__(self, nodes: Iterable[Hashable] = ()) -> None:
        self.objects: dict[str, Hashable] = {}
        self._ids: dict[Hashable, str] = {}
        for node in nodes:
            self.add(node)

    def add(self, node: Hashable) -> str:
        if node not in self._ids:
            text = _as_id(node) or "node"
            while text in self.objects:  # 1 and "1" are two nodes.
                text += "'"
            self._ids[node] = text
            self.objects[text] = node
        return self._ids[node]

    def __contains__(self, node: object) -> bool:
        return isinstance(node, Hashable) and node in self._ids

    def name(self, node: Hashable) -> str:
        """What is not one of the nodes is passed on as text, to be matched as a label."""
        return self._ids[node] if node in self else str(node)

    def names(self, nodes: Any) -> list[str]:
        if nodes is None:
            return []
        if nodes in self or not isinstance(nodes, Iterable):
            return [self.name(nodes)]
        return nodes.split(",") if isinstance(nodes, str) else [self.name(node) for node in nodes]


def _plain(value: Any) -> Any:
    """A value as JSON can hold it. Decimals go as text, which keeps all their nines."""
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return [_plain(item) if isinstance(item, numbers.Real) else str(item) for item in value]
    return str(value)


def _state(state: Any) -> Any:
    if not isinstance(state, Mapping):
        return _plain(state)
    return {str(key): _plain(value) for key, value in state.items()}


def _record(attributes: Mapping[Any, Any], **structure: str) -> str:
    own = {str(key): _plain(value) for key, value in attributes.items()}
    if isinstance(states := attributes.get("states"), (list, tuple)):
        own["states"] = [_state(each) for each in states]
    return json.dumps({**own, **structure})


def _group(group: Mapping[str, Any], ids: NodeIds) -> dict[str, Any]:
    links = [
        [ids.name(end) for end in link[:2]] if isinstance(link, (tuple, list)) else str(link)
        for link in group.get("links", ())
    ]
    nodes = [ids.name(node) for node in group.get("nodes", ())]
    return {**{key: _plain(value) for key, value in group.items()}, "links": links, "nodes": nodes}


def graph_to_json(graph: Any, ids: NodeIds) -> str:
    """Node-link JSON with one record to a line."""
    settings = {
        "terminals": ids.names(graph.graph.get("terminals")),
        "sources": ids.names(graph.graph.get("sources")),
        "groups": [_group(group, ids) for group in graph.graph.get("groups", ())],
    }
    nodes = (_record(data, id=ids.name(node)) for node, data in graph.nodes(data=True))
    edges = (
        _record(data, source=ids.name(u), target=ids.name(v))
        for u, v, data in graph.edges(data=True)
    )
    head = json.dumps({"directed": graph.is_directed(), "multigraph": True, "graph": settings})
    return (
        head[:-1] + ',"nodes":[\n' + ",\n".join(nodes) + '],"edges":[\n' + ",\n".join(edges) + "]}"
    )


def table_to_text(table: Any) -> str:
    """Tab-separated and quoted, so that line n + 1 is row n and no name reads as a comment."""
    return str(table.to_csv(sep="\t", index=False, quoting=1))


def candidates_to_text(candidates: Any, ids: NodeIds) -> str:
    """Nodes may be the graph's own objects, and a link the pair of its ends."""
    if hasattr(candidates, "to_dict"):
        candidates = candidates.astype(object).where(candidates.notna(), None).to_dict("records")
    rows = list(candidates) if isinstance(candidates, Iterable) else [candidates]
    if not all(isinstance(row, Mapping) for row in rows):
        raise ValueError("the candidates must be a path, a pandas table or a list of dictionaries")

    def cell(column: object, value: Any) -> str:
        if column == "link" and isinstance(value, tuple):
            return "-".join(map(ids.name, value[:2]))
        is_a_name = isinstance(value, (str, tuple)) or column in ("source", "target", "node")
        return "" if value is None else ids.name(value) if is_a_name else str(value)

    text = io.StringIO()
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.writer(text, delimiter="\t", quoting=csv.QUOTE_ALL)
    writer.writerow(columns)
    writer.writerows([cell(column, row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def table_objects(table: Any) -> dict[str, Hashable]:
    """The cells of a table by the id that each would have as a node."""
    return {
        _as_id(cell).removesuffix(".0" if isinstance(cell, float) else ""): cell
        for _, column in table.items()
        for cell in column.tolist()
        if isinstance(cell, Hashable)
    }
