"""The long statistical checks: bias, the verdict, and coverage."""

from collections.abc import Iterator

from harness import Harness, Row


def splitting(harness: Harness) -> Iterator[Row]:
    """Splitting on every case, to 2.5% or for two minutes: within 4 standard errors?"""
    for case in harness.cases:
        is_dodecahedron = case.startswith("dodeca-")
        for method in ("gs-anti", "gs-shock", *(["gs-hit-and-run"] if is_dodecahedron else [])):
            run = harness.estimate(case, method, "--rel-error", 0.025, "--time-limit", 120)
            yield {
                "case": case,
                "method": method,
                "error": run["relative_error"],
                "errors off": run["errors_off"],
                "met": run["errors_off"] is not None and abs(run["errors_off"]) <= 4,
            }


def trust(harness: Harness) -> Iterator[Row]:
    """Every method on every case for a second: within 5 standard errors or 0.1%, or not trusted?"""
    for method in harness.methods:
        runs = {case: harness.estimate(case, method, "--time-limit", 1) for case in harness.cases}
        trusted = {case: run for case, run in runs.items() if run.get("trusted")}
        wrong = [
            case
            for case, run in trusted.items()
            if abs(run["errors_off"]) > 5 and abs(run["unreliability"] / run["exact"] - 1) > 1e-3
        ]
        yield {
            "method": method,
            "cases run": sum("refused" not in run for run in runs.values()),
            "trusted": len(trusted),
            "longest process, seconds": max(run.get("wall", 0) for run in runs.values()),
            "trusted but wrong": ", ".join(wrong) or None,
            "met": not wrong,
        }


def coverage(harness: Harness) -> Iterator[Row]:
    """How often `auto`'s 95% interval holds the truth, over 200 seeds."""
    seeds = 200
    for case in ("lattice20-links-1e-3", "lattice20-shocks-1e-5", "lattice20-mixed-1e-6"):
        runs = [harness.estimate(case, "auto", "--seed", seed + 1) for seed in range(seeds)]
        covered = sum(run["interval"][0] <= run["exact"] <= run["interval"][1] for run in runs)
        yield {"case": case, "method": "auto", "covered": covered / seeds, "met": covered >= 180}
    # On those the interval is the certain bounds. These make samplers work for theirs.
    for case, method in (("two-rows20-0.1", "cuts"), ("bridge", "gs-anti")):
        options = ("--rel-error", 0.05, "--seed")
        runs = [harness.estimate(case, method, *options, seed + 1) for seed in range(seeds)]
        covered = sum(run["interval"][0] <= run["exact"] <= run["interval"][1] for run in runs)
        yield {"case": case, "method": method, "covered": covered / seeds, "met": covered >= 180}
