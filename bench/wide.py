"""`auto` on networks that are too wide to solve: its speed, and its coverage."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row, timed_row
from wide_networks import WIDE_NETWORKS, Wide

SEEDS = 100


def saved(harness: Harness, name: str, network: Wide) -> Path:
    path = harness.folder / f"{name}.json"
    path.write_text(json.dumps(network.as_json()))
    return path


def errors_off(run: Row, network: Wide) -> float | None:
    if network.unreliability is None or not run["unreliability"]:
        return None
    error = math.hypot(run["relative_error"], network.tolerance)
    return float((1 - network.unreliability / run["unreliability"]) / error)


def wide(harness: Harness) -> Iterator[Row]:
    """Default options, timed as a whole process, to a trusted 1%."""
    for name, make in WIDE_NETWORKS.items():
        network = make()
        run = harness.run("estimate", saved(harness, name, network))
        row = timed_row(run, 10 if len(network.links) > 5000 else 5, errors_off(run, network))
        yield {"network": name, "links": len(network.links), **row}


def coverage_row(harness: Harness, name: str, path: Path, truth: float, *options: object) -> Row:
    runs = [harness.run("estimate", path, "--seed", seed + 1, *options) for seed in range(SEEDS)]
    covered = sum(run["interval"][0] <= truth <= run["interval"][1] for run in runs)
    wrong = sum(
        run["trusted"] and abs(1 - truth / run["unreliability"]) > 4 * run["relative_error"]
        for run in runs
    )
    by_sampling = sum(
        run["relative_variance"] / run["replications"] > 0.99 * run["relative_error"] ** 2
        for run in runs
        if run["replications"]
    )
    return {
        "network": name,
        "method": "/".join(sorted({run["method"] for run in runs})),
        "error set by sampling": by_sampling / SEEDS,
        "covered": covered / SEEDS,
        "trusted and 4 errors out": wrong,
        "met": covered >= 0.9 * SEEDS and wrong == 0,
    }


def wide_coverage(harness: Harness) -> Iterator[Row]:
    """How often the 95% interval holds the truth, over 100 seeds."""
    for name in ("two-regions", "two-ducts", "river", "cube10-all", "fat-tree16", "fed14"):
        network = WIDE_NETWORKS[name]()
        assert network.unreliability is not None
        yield coverage_row(harness, name, saved(harness, name, network), network.unreliability)
    # On those a floor mostly sets the error. These are narrow enough for `exact` to give the truth,
    # and fail in ways that make the samplers work for their intervals.
    for method, error, family, options in (
        ("cuts", 0.01, "grid:9x9", ("--link-q", "0.15", "--terminals", "all")),
        (
            "cuts",
            0.01,
            "fed-grid:6x12",
            ("--link-q", "0.1", "--node-q", "0.05", "--perfect-terminals"),
        ),
        ("sweep", 0.02, "fed-grid:8x10", ("--link-q", "0.25")),
    ):
        path = harness.generate("coverage", family, *options)
        truth = harness.run("estimate", path, "--method", "exact")["unreliability"]
        name = f"{family} {' '.join(options)}"
        yield coverage_row(harness, name, path, truth, "--method", method, "--rel-error", error)
