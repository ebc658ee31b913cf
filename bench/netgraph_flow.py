"""Prints NetGraph's seconds for some trials on a model file, and the share that fell short."""

import json
import logging
import sys
import time
from pathlib import Path

from ngraph import FailureManager, Link, Network, Node
from ngraph.model.failure.policy import FailureMode, FailurePolicy, FailureRule
from ngraph.model.failure.policy_set import FailurePolicySet

logging.disable(logging.INFO)
model = json.loads(Path(sys.argv[1]).read_text())
demand, trials = float(sys.argv[2]), int(sys.argv[3])
network = Network()
for node in model["nodes"]:
    network.add_node(Node(node["id"]))
for edge in model["edges"]:
    network.add_link(Link(edge["source"], edge["target"], capacity=1))
rule = FailureRule(scope="link", mode="random", probability=model["edges"][0]["q"])
policies = FailurePolicySet()
policies.add("links", FailurePolicy(modes=[FailureMode(weight=1, rules=[rule])]))
source, target = (f"^{name}$" for name in model["graph"]["terminals"])
start = time.perf_counter()
results = FailureManager(network, policies, "links").run_max_flow_monte_carlo(
    source, target, iterations=trials, seed=1
)["results"]
short = sum(each.occurrence_count for each in results if each.summary.total_placed < demand - 1e-6)
print(time.perf_counter() - start, short / trials)
