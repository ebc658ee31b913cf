"""Runs two builds in turn on the same rows, and compares their digits and their times."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row, read_rows
from run import table_lines
from wide import saved
from wide_networks import WIDE_NETWORKS

MOST_SLOWDOWN = 1.1
DIGITS = ("method", "unreliability", "probability", "relative_error", "replications", "bounds")
EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def commands(harness: Harness) -> Iterator[tuple[str, list[object]]]:
    """Each with a count of replications that takes about half a second, or with the defaults."""
    rows = [(row["case"], row["method"]) for row in read_rows("baselines.csv")]
    rows += [
        ("dodeca-1e-1", method) for method in harness.methods if method not in ("auto", "exact")
    ]
    for case, method in rows:
        line: list[object] = ["estimate", harness.model(case), "--method", method, "--threads", 1]
        count = harness.run(*line, "--time-limit", 0.6, "--rel-error", 1e-9)["replications"]
        yield f"{method} on {case}", [*line, "--replications", max(count, 100)]
    for case in ("lattice40-shocks-1e-5", "complete100-shocks-0.5"):
        yield f"auto on {case}", ["estimate", harness.model(case), "--importance"]
    for name in ("two-ducts", "river", "cube10-all", "fat-tree16", "fed14"):
        yield f"auto on {name}", ["estimate", saved(harness, name, WIDE_NETWORKS[name]())]
    yield "bfb", ["markov", EXAMPLES / "system.json", "--method", "bfb", "--replications", 2e6]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path, help="a build folder")
    parser.add_argument("after", type=Path)
    parser.add_argument("--rounds", type=int, default=7, help="the best time of each build counts")
    arguments = parser.parse_args()
    builds = [Harness(build.resolve(), False) for build in (arguments.before, arguments.after)]
    missed = 0
    for number, (name, line) in enumerate(commands(builds[0])):
        runs = [
            [each.run(*line, "--device", "cpu") for each in builds] for _ in range(arguments.rounds)
        ]
        before, after = (min(run["wall"] for run in column) for column in zip(*runs))
        same = all(runs[0][0].get(key) == runs[0][1].get(key) for key in (*DIGITS, "importance"))
        met = same and after <= MOST_SLOWDOWN * before
        row: Row = {"row": name, "before": before, "ratio": after / before, "same digits": same}
        print(table_lines({**row, "met": met}, number == 0), end="", flush=True)
        missed += not met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
