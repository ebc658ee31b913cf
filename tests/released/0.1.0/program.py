"""A program written against rarenet 0.1.0. It must keep passing without any change.

Arguments: the folder of files that 0.1.0 stored, and a folder to write in.
"""

import json
import math
import shutil
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import rarenet

stored, out = map(Path, sys.argv[1:])

graph = nx.Graph()
graph.add_edge("A", "B", q=0.1, capacity=10)
graph.add_edge("A", "C", q=0.2)
graph.add_edge("C", "B", availability=0.75)
result = rarenet.estimate(graph, ["A", "B"], report=out / "released.html")
assert isinstance(result, rarenet.Result) and result.trusted and result.method == "exact"
assert math.isclose(result.unreliability, 0.1 * 0.4) and str(result) == result.text
assert result.importance[0].component == ("A", "B") and len(result.curve) == 7
assert set(result.cuts[0].components) == {("A", "B"), ("B", "C")}
assert "<svg" in (out / "released.html").read_text()

table = pd.DataFrame({"a": [1, 2], "b": [2, 3], "risk": [0.1, 0.1]})
columns = {"source": "a", "target": "b", "q": "risk"}
assert math.isclose(rarenet.estimate(table, 3, sources=1, columns=columns).unreliability, 0.19)
try:
    rarenet.estimate(nx.DiGraph([(1, 2)]), [1, 2], link_q=0.1)
    raise AssertionError("one-way arcs were taken for links")
except ValueError:
    pass

then = json.loads((stored / "result.json").read_text())
checkpoint = shutil.copy(stored / "run.checkpoint", out)
options = {"method": "turnip", "device": "cpu", "replications": 2e4, "checkpoint": checkpoint}
now = rarenet.estimate(stored / "model.json", **options)
assert all(hasattr(now, key) for key in then)
for key in ("schema_version", "method", "nodes", "links", "shocks", "replications", "trusted"):
    assert getattr(now, key) == then[key], key
assert math.isclose(now.unreliability, then["unreliability"], rel_tol=1e-12)
reopened = rarenet.Result(**then, text="")
assert reopened.unreliability == then["unreliability"]

cycle = rarenet.markov(stored / "system.json")
assert isinstance(cycle, rarenet.MarkovResult) and math.isclose(cycle.probability, 1e-3 / 1.001)
assert {"auto", "turnip-anti", "gs-anti"} <= set(rarenet.methods()) and rarenet.__version__
assert issubclass(rarenet.ReportError, OSError)
print("ok: a program written against 0.1.0")
