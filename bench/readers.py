"""The cost of reading large files."""

import random
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row

# The start, a node, the middle, a link, and the end.
FORMATS = {
    "csv": ("source,target,q\n", "", "", "{},{},{}\n", ""),
    "json": (
        '{"nodes": [{"id": "spare"}',
        ',\n{{"id": {}}}',
        '], "edges": [{"source": "spare", "target": 0, "q": 0.1}',
        ',\n{{"source": {}, "target": {}, "q": {}}}',
        "]}",
    ),
    "gml": ("graph [\n", "node [ id {} ]\n", "", "edge [ source {} target {} q {} ]\n", "]"),
    "graphml": (
        '<graphml><key id="d0" for="edge" attr.name="q"/><graph edgedefault="undirected">\n',
        '<node id="{}"/>\n',
        "",
        '<edge source="{}" target="{}"><data key="d0">{}</data></edge>\n',
        "</graph></graphml>",
    ),
}


def write(path: Path, links: int) -> None:
    """A ring of links / 2 nodes with as many random chords, so that look-ups miss the cache."""
    start, node, middle, link, end = FORMATS[path.suffix[1:]]
    chance = random.Random(1)
    nodes = links // 2
    with open(path, "w") as file:
        file.write(start)
        file.writelines(node.format(i) for i in range(nodes))
        file.write(middle)
        for i in range(nodes):
            for other in ((i + 1) % nodes, chance.randrange(nodes)):
                file.write(link.format(i, other, f"{chance.uniform(1e-4, 1e-3):.6g}"))
        file.write(end)


def readers(harness: Harness) -> Iterator[Row]:
    """`rarenet info` on a million links and on 100,000: the best of three runs."""
    for name in FORMATS:
        path = harness.folder / f"large.{name}"
        runs = []
        for links in (100_000, 1_000_000):
            write(path, links)
            runs.append(min((harness.run("info", path) for _ in range(3)), key=lambda r: r["wall"]))
        path.unlink()
        small, large = runs
        ratio = large["wall"] / small["wall"]
        yield {
            "format": name,
            "seconds": large["wall"],
            "MB": large["megabytes"],
            "times the cost of 100,000": ratio,
            "met": large["wall"] < 3 and large["megabytes"] < 1024 and ratio <= 15,
        }
