"""Networks too wide for an exact sweep, each with its unreliability where that is known."""

import math
import random
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import product
from typing import Any


@dataclass
class Wide:
    terminals: list[Hashable] = field(default_factory=list)
    node_q: dict[Hashable, float] = field(default_factory=dict)
    links: list[tuple[Hashable, Hashable, float]] = field(default_factory=list)
    groups: list[tuple[float, list[int]]] = field(default_factory=list)
    unreliability: float | None = None
    tolerance: float = 1e-3

    def link(self, a: Hashable, b: Hashable, q: float) -> int:
        self.links.append((a, b, q))
        return len(self.links) - 1

    def nodes(self) -> list[Hashable]:
        return list(dict.fromkeys(end for a, b, _ in self.links for end in (a, b)))

    def as_json(self) -> dict[str, Any]:
        """In a shuffled order, as no reader of a real file can count on a kind one."""
        nodes = [{"id": str(node), "q": self.node_q.get(node, 0)} for node in self.nodes()]
        edges = [
            {"id": f"e{i}", "source": str(a), "target": str(b), "q": q}
            for i, (a, b, q) in enumerate(self.links)
        ]
        random.Random(1).shuffle(nodes)
        random.Random(2).shuffle(edges)
        groups = [
            {"name": f"group {i}", "q": q, "links": [f"e{link}" for link in links]}
            for i, (q, links) in enumerate(self.groups)
        ]
        terminals = [str(node) for node in self.terminals or self.nodes()]
        return {"graph": {"terminals": terminals, "groups": groups}, "nodes": nodes, "edges": edges}


def add_torus(wide: Wide, name: str, side: int, q: float) -> Wide:
    for row, column in product(range(side), repeat=2):
        wide.link((name, row, column), (name, (row + 1) % side, column), q)
        wide.link((name, row, column), (name, row, (column + 1) % side), q)
    return wide


def two_regions(spur: bool) -> Wide:
    wide = add_torus(add_torus(Wide(), "a", 30, 1e-4), "b", 30, 1e-4)
    for tie in range(3):
        wide.link(("a", 9 * tie, 0), ("b", 9 * tie, 5), 1e-4)
        if spur:
            wide.link("spur", ("a", 9 * tie, 15), 1e-4)
    wide.unreliability = (2e-12 if spur else 1e-12) + (1791 if spur else 1794) * 1e-16
    return wide


def ducts(count: int, duct_q: float, sites: int, homes: int) -> Wide:
    """Two regions of sites, each homed on several failing hubs, with ten ties in the ducts."""
    wide = Wide()
    for region, site in product("ab", range(sites)):
        wide.terminals.append((region, site))
        wide.node_q[region, "hub", site] = 1e-3
        for step in (0, 1, 3, 7, 12, 20)[:homes]:
            wide.link((region, site), (region, "hub", (site + step) % sites), 1e-3)
    ties = [wide.link(("a", "hub", 19 * i), ("b", "hub", 19 * i), 1e-3) for i in range(10)]
    wide.groups = [(duct_q, ties[duct::count]) for duct in range(count)]
    wide.unreliability = duct_q**count + 2 * sites * 1.999e-3**homes
    return wide


def lattice(shape: tuple[int, ...], q: Callable[[], float], fed: bool) -> Wide:
    """A fed lattice has a terminal joined to each end face of its last axis."""
    wide = Wide(terminals=["s", "t"])
    for node in product(*map(range, shape)):
        for axis, size in enumerate(shape):
            if node[axis] + 1 < size:
                wide.link(node, tuple(x + (i == axis) for i, x in enumerate(node)), q())
        if fed and node[-1] in (0, shape[-1] - 1):
            wide.link("s" if node[-1] == 0 else "t", node, q())
    return wide


def fed(shape: tuple[int, ...], q: float, value: float, tolerance: float, nodes: bool) -> Wide:
    wide = lattice(shape, lambda: q, True)
    wide.node_q = {node: q for node in wide.nodes() if nodes and node not in wide.terminals}
    wide.unreliability, wide.tolerance = value, tolerance
    return wide


def uneven() -> Wide:
    draws = random.Random(3)
    return lattice((16, 40), lambda: 10 ** draws.uniform(-2.5, -1), True)


def river() -> Wide:
    wide = lattice((18, 18), lambda: 4e-4, False)
    wide.terminals = [(9, 3), (9, 14)]
    across = {((row, 8), (row, 9)) for row in range(18)}
    wide.groups = [(1e-13, [i for i, link in enumerate(wide.links) if link[:2] in across])]
    wide.unreliability = 1e-13 + 2 * 4e-4**4
    return wide


def all_terminals(pairs: Iterable[tuple[Hashable, Hashable]], q: float, degree: int) -> Wide:
    wide = Wide(links=[(a, b, q) for a, b in pairs])
    wide.unreliability = len(wide.nodes()) * q**degree
    return wide


def torus() -> Wide:
    return all_terminals((link[:2] for link in add_torus(Wide(), "", 100, 0).links), 1e-3, 4)


def random_regular() -> Wide:
    draws = random.Random(4)
    rings = [draws.sample(range(2000), 2000) for _ in range(4)]
    return all_terminals(((ring[i - 1], ring[i]) for ring in rings for i in range(2000)), 0.01, 8)


def cube() -> Wide:
    pairs = ((a, a | 1 << bit) for a in range(1024) for bit in range(10) if not a >> bit & 1)
    return all_terminals(pairs, 0.05, 10)


def fat_tree() -> Wide:
    wide = Wide(unreliability=3.252157e-20)
    for pod, switch, other in product(range(16), range(8), range(8)):
        wide.link(("rack", pod, other), ("pod", pod, switch), 1e-3)
        wide.link(("core", switch, other), ("pod", pod, switch), 1e-3)
        wide.node_q["core", switch, other] = wide.node_q["pod", pod, switch] = 1e-3
    wide.terminals = [node for node in wide.nodes() if node not in wide.node_q]
    return wide


def wheel() -> Wide:
    wide = Wide(terminals=[0, 10_000], unreliability=2.040195e-6, tolerance=1e-6)
    for node in range(20_000):
        wide.link("hub", node, 0.01)
        wide.link(node, (node + 1) % 20_000, 0.01)
    return wide


def hazards(length: int, width: int) -> Wide:
    """A triangulated region, where each of some 370 earthquakes breaks the links near it."""
    draws = random.Random(5)
    cells = list(product(range(length), range(width)))
    places = {
        (x, y): (x + draws.uniform(-0.3, 0.3), y + draws.uniform(-0.3, 0.3)) for x, y in cells
    }
    ends_of_service = [(4, width // 2), (length - 5, width // 2)]
    wide = Wide(terminals=list(ends_of_service))
    middles = []
    for (x, y), (dx, dy) in product(cells, ((1, 0), (0, 1), (1, 1))):
        if (x + dx, y + dy) in places:
            wide.link((x, y), (x + dx, y + dy), 10 ** draws.uniform(-4.7, -2.7))
            ends = zip(places[x, y], places[x + dx, y + dy], strict=True)
            middles.append([(a + b) / 2 for a, b in ends])
    while len(wide.groups) < 370:
        centre, radius = (
            (draws.uniform(0, length - 1), draws.uniform(0, width - 1)),
            draws.uniform(1, 2.4),
        )
        if all(math.dist(centre, places[node]) > radius + 1 for node in ends_of_service):
            struck = [i for i, middle in enumerate(middles) if math.dist(middle, centre) < radius]
            wide.groups += [(0.002, struck)] if struck else []
    return wide


WIDE_NETWORKS: dict[str, Callable[[], Wide]] = {
    "two-regions": lambda: two_regions(False),
    "two-regions-spur": lambda: two_regions(True),
    "one-duct": lambda: ducts(1, 5e-14, 200, 6),
    "two-ducts": lambda: ducts(2, 5e-6, 300, 5),
    "river": river,
    "torus100-all": torus,
    "random8-2000-all": random_regular,
    "cube10-all": cube,
    "fat-tree16": fat_tree,
    "wheel20000": wheel,
    "hazards600": lambda: hazards(33, 18),
    # Its cuts take more earthquakes than the search can get through.
    "hazards600-deep": lambda: hazards(24, 25),
    "fed14": lambda: fed((14, 14), 0.01, 1.912726e-27, 3e-4, False),
    "fed30-1e-3": lambda: fed((30, 30), 1e-3, 3.279055e-89, 1e-4, False),
    "fed30-0.1": lambda: fed((30, 30), 0.1, 8.152902e-27, 9e-3, False),
    "fed16x40-uneven": uneven,
    "fed16-nodes": lambda: fed((16, 16), 1e-6, 6.17323e-86, 5e-3, True),
    "block6x6x12": lambda: fed((6, 6, 12), 0.05, 1.936644e-46, 6e-4, False),
}
