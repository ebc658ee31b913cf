"""Runs benchmark sections, and writes each as JSON and as a Markdown table in BUILD/bench."""

import argparse
import json
import sys
from pathlib import Path

from banks import bank_coverage, banks, towns
from flow import flow, flow_peers
from gpu import gpu
from harness import Harness, Row
from outages import outage_coverage, outages
from plans import plans
from readers import other_readers, readers, refusals
from speed import baselines, kernels, methods, papers
from targets import auto, grids, markov, scaling
from validation import coverage, splitting, trust
from wide import wide, wide_coverage

BY_DEFAULT = [
    baselines,
    scaling,
    auto,
    wide,
    flow,
    flow_peers,
    banks,
    towns,
    outages,
    plans,
    grids,
    markov,
    readers,
    other_readers,
    refusals,
    kernels,
    gpu,
    methods,
]
LONG = [papers, splitting, trust, coverage, wide_coverage, bank_coverage, outage_coverage]
SECTIONS = {each.__name__: each for each in [*BY_DEFAULT, *LONG]}


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, float):
        return f"{value:.0f}" if 100 <= value < 1e6 else f"{value:.3g}"
    return "" if value is None else str(value)


def table_lines(row: Row, is_first: bool) -> str:
    head = "| " + " | ".join(row) + " |\n" + "|---" * len(row) + "|\n" if is_first else ""
    return head + "| " + " | ".join(map(cell, row.values())) + " |\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--all-cases", action="store_true", help="in the methods section")
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(SECTIONS)}")
    arguments = parser.parse_args()
    names = arguments.sections or [each.__name__ for each in BY_DEFAULT]
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(unknown)}")
    harness = Harness(arguments.build.resolve(), arguments.all_cases)
    hardware = "; ".join(d["description"] for d in harness.devices if d["device"] != "reference")
    missed = 0
    for name in names:
        text = f"\n## {name}\n\n{SECTIONS[name].__doc__} On {hardware}.\n\n"
        print(text, end="")
        rows: list[Row] = []
        for row in SECTIONS[name](harness):
            text += (lines := table_lines(row, not rows))
            print(lines, end="", flush=True)
            rows.append(row)
            missed += row.get("met") is False
        record = {"schema_version": 1, "section": name, "devices": harness.devices, "rows": rows}
        (harness.folder / f"results-{name}.json").write_text(json.dumps(record, indent=1))
        (harness.folder / f"results-{name}.md").write_text(text)
    print(f"\n{missed} rows missed their target. The results are in {harness.folder}.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
