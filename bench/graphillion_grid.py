"""Prints the seconds that Graphillion takes on a square grid, and the unreliability it finds."""

import sys
import time

from graphillion import GraphSet

side = int(sys.argv[1])
nodes = range(1, side * side + 1)
edges = [(n, n + 1) for n in nodes if n % side] + [(n, n + side) for n in nodes[:-side]]
start = time.perf_counter()
# Its default link order is far slower on a grid.
GraphSet.set_universe(edges, traversal="bfs", source=1)
reliability = GraphSet.reliability(dict.fromkeys(edges, 0.9), [nodes[0], nodes[-1]])
print(time.perf_counter() - start, 1 - reliability)
