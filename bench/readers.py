"""The cost of reading large files."""

import gzip
import random
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import Harness, Row
from other_formats import OTHER_FORMATS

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


def write_other(path: Path, links: int) -> None:
    """The same ring and chords in the formats of other tools."""
    chance = random.Random(1)
    nodes = range(1, links // 2 + 1)
    pairs = [(i, j) for i in nodes for j in (i % len(nodes) + 1, chance.choice(nodes))]
    OTHER_FORMATS[path.suffix[1:]](path, nodes, pairs)


def best_of_three(
    harness: Harness, writer: Callable[[Path, int], None], suffix: str, links: int, *options: str
) -> Row:
    path = harness.folder / f"large.{suffix}"
    writer(path, links)
    runs = [harness.run("info", path, *options) for _ in range(3)]
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    return min(runs, key=lambda run: run["wall"])


def other_readers(harness: Harness) -> Iterator[Row]:
    """`rarenet info` on 200,000 links and on 20,000: the best of three runs."""
    for name in OTHER_FORMATS:
        options = ("--undirected", "--opposite-arcs", "keep")
        small, large = (
            best_of_three(harness, write_other, name, links, *options)
            for links in (20_000, 200_000)
        )
        ratio = large["wall"] / small["wall"]
        yield {
            "format": name,
            "seconds": large["wall"],
            "MB": large["megabytes"],
            "times the cost of 20,000": ratio,
            "met": large["links"] == 200_000 and ratio <= 15,
        }


def readers(harness: Harness) -> Iterator[Row]:
    """`rarenet info` on a million links and on 100,000: the best of three runs."""
    for name in FORMATS:
        small, large = (best_of_three(harness, write, name, links) for links in (10**5, 10**6))
        ratio = large["wall"] / small["wall"]
        yield {
            "format": name,
            "seconds": large["wall"],
            "MB": large["megabytes"],
            "times the cost of 100,000": ratio,
            "met": large["wall"] < 3 and large["megabytes"] < 1024 and ratio <= 15,
        }


def refusals(harness: Harness) -> Iterator[Row]:
    """`rarenet info` on gzip files of 240 MB of commas."""
    row = b"," * 999 + b"\n"
    for name, head, piece in (
        ("one row", b"", b"," * 1000),
        ("many rows", b"", row),
        ("under a header", b"source,target\n", row),
    ):
        path = harness.folder / "commas.gz"
        path.write_bytes(gzip.compress(head + piece * 240_000, 1))
        start = time.perf_counter()
        is_refused = "refused" in harness.run("info", path)
        seconds = time.perf_counter() - start
        yield {"commas": name, "seconds": seconds, "met": is_refused and seconds < 3}
