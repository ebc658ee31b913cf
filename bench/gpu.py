"""Whole runs on the GPU, beside the CPU and the reference."""

import json
import os
import subprocess
from collections.abc import Iterator

from harness import Harness, Row, rate

# The most warp instructions for a replication, and the least share of active lanes.
TARGETS = {
    "gs-anti/dodeca-shocks-1e-3": (15_000, 0.0),
    "gs-anti/lattice20-shocks-1e-5": (300_000, 0.0),
    "turnip-anti/lattice40-shocks-1e-5": (90_000, 0.5),
}
# The interpreter's two multiprocessors, with a T4's threads and their share of its 16 GB.
LIKE_A_T4 = {"RARENET_PTX_THREADS": "1024", "RARENET_PTX_MEMORY": str(800 * 10**6)}


def host_rate(harness: Harness, method: str, case: str, device: str) -> float | str:
    """Replications a second, or why there is no figure."""
    if device not in harness.methods[method]:
        return "has no such method"
    model = (
        harness.generate("gpu", case, "--link-q", "1e-3") if ":" in case else harness.model(case)
    )
    options = ("--method", method, "--device", device, "--rel-error", 1e-9)
    for seconds in (3, 30):
        run = harness.run("estimate", model, *options, "--time-limit", seconds)
        if run["replications"]:
            return rate(run)
    return f"none in {seconds} s"


def gpu(harness: Harness) -> Iterator[Row]:
    """All kernels of a run. A GPU is timed by CUDA events; the interpreter gives counts alone."""
    is_real = harness.has("cuda")
    program = harness.build / ("device_bench" if is_real else "device_bench_ptx")
    if not program.exists():
        return
    line = [str(program), "--benchmark_format=json", "--benchmark_filter=^run/"]
    for each in json.loads(subprocess.check_output(line, env={**os.environ, **LIKE_A_T4}))[
        "benchmarks"
    ]:
        method, case = each["name"].split("/")[1:3]
        row: Row = {"method": method, "network": case}
        if is_real:
            row["GPU, a second"] = each["items_per_second"]
        else:
            row["warp instructions"] = each["warp_instructions_per_item"]
            row["active lanes"] = each["active_lanes"]
        row["scratch, bytes a thread"] = f"{each['scratch_bytes']:.0f}" + " shared" * int(
            each["in_shared"]
        )
        row["resident warps"] = each["resident_warps"]
        row["CPU, a second"] = host_rate(harness, method, case, "cpu")
        row["reference, a second"] = host_rate(harness, method, case, "reference")
        if not is_real:
            most, least = TARGETS.get(f"{method}/{case}", (None, 0))
            row["at most"] = most
            row["met"] = most and row["warp instructions"] <= most and row["active lanes"] >= least
        yield row
