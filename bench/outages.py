"""Every node's outages: speed, memory and coverage."""

from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row, public_data

SEEDS = 40


def outages(harness: Harness) -> Iterator[Row]:
    """Default options as a whole process, until each node is exact or within 1%."""

    def grid(side: int, q: str) -> Path:
        return harness.generate(f"grid{side}", f"grid:{side}x{side}", "--link-q", q)

    cases: list[tuple[str, Path | None, str, float]] = [
        ("10 x 10 grid, --method exact", grid(10, "0.1"), "1 --method exact", 2),
        ("14 x 14 grid", grid(14, "0.01"), "1", 2),
        ("40 x 40 grid", grid(40, "1e-4"), "329,352,1249,1272", 10),
        ("127 x 127 grid", grid(127, "1e-4"), "3207,3277,12859,12929", 100),
    ]
    for path, sources, limit in (
        ("epanet/Net3.inp", "River,Lake", 2),
        ("topology-zoo/Kdl.gml", "299", 10),
        ("epanet/ky4.inp", "R-1", 10),
        ("pglib-opf/pglib_opf_case1354_pegase.m", "4231", 10),
    ):
        options = f"{sources} --link-q 1e-4"
        cases.append((Path(path).stem, public_data(f"networks/{path}"), options, limit))
    for name, file, options, seconds in cases:
        if file is None:
            continue
        run = harness.run("outages", file, "--mttr", 12, "--sources", *options.split())
        error = max(node["relative_error"] for node in run["outages"])
        is_cheap = run["wall"] <= seconds and run["megabytes"] < 500
        yield {
            "network": name,
            "nodes": run["nodes"],
            "method": run["method"],
            "largest error": error,
            "seconds": run["wall"],
            "limit": seconds,
            "MB": run["megabytes"],
            "met": run["trusted"] and error <= 0.01 and is_cheap,
        }


def outage_coverage(harness: Harness) -> Iterator[Row]:
    """How often a node's value by `islands` is within 1.96 errors of the exact one."""
    for family, options in (
        ("grid:9x9", "--link-q 0.15"),
        ("grid:4x60", "--link-q 0.01 --node-q 1e-5"),
        ("dodecahedra-series:6", "--link-q 1e-3"),
    ):
        source = "j0" if family.startswith("dodeca") else "1"
        path = harness.generate("coverage", family, *options.split())
        line = ("outages", path, "--sources", source, "--mttr", 10, "--method")
        truth = {n["node"]: n["unreliability"] for n in harness.run(*line, "exact")["outages"]}
        errors_off = [
            abs(node["unreliability"] / truth[node["node"]] - 1) / node["relative_error"]
            for seed in range(SEEDS)
            for node in harness.run(*line, "islands", "--seed", seed + 1)["outages"]
        ]
        covered = sum(off < 1.96 for off in errors_off) / len(errors_off)
        yield {
            "network": f"{family} {options}",
            "covered": covered,
            "most errors off": max(errors_off),
            "met": covered >= 0.9 and max(errors_off) < 5,
        }
