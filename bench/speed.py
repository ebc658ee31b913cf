"""Speed: beside the peers, on each device, and of the kernels."""

import json
import statistics
import subprocess
from collections.abc import Iterator

from harness import Harness, Row, rate, read_rows, sampling_seconds

ONE_THREAD = ("--device", "cpu", "--threads", 1)
UNREACHABLE = ("--rel-error", 1e-12)
ENOUGH_TO_SEE_A_FAILURE = 10_000


def baselines(harness: Harness) -> Iterator[Row]:
    """WNRV on one thread, the median of three runs, beside the peers' on their machine."""
    is_xeon = "Xeon" in harness.devices[0]["description"]
    for row in read_rows("baselines.csv"):
        column = "peer_wnrv_xeon" if is_xeon and row["peer_wnrv_xeon"] else "peer_wnrv"
        least = 5 * int(row["target_speedup"])
        options = (*ONE_THREAD, *UNREACHABLE, "--time-limit", 2)
        runs = [harness.estimate(row["case"], row["method"], *options, "--seed", s) for s in "123"]
        wnrv = statistics.median(run["wnrv"] for run in runs)
        speed_up = float(row[column]) / wnrv
        yield {
            "case": row["case"],
            "method": row["method"],
            "microseconds": statistics.median(1e6 / rate(run) for run in runs),
            "wnrv": wnrv,
            "peer wnrv": float(row[column]),
            "from": column,
            "speed-up": speed_up,
            "target": least,
            "met": speed_up >= least,
        }


def sample_briefly(harness: Harness, case: str, method: str, device: str) -> Row:
    """Half a second, or longer where that leaves too few replications to say anything."""
    for seconds in (0.5, 4, 16, 64, 256):
        options = ("--device", device, *UNREACHABLE, "--time-limit", seconds)
        result = harness.estimate(case, method, *options)
        if "refused" in result or result["trusted"] or result["wnrv"] is not None:
            break
        if result["replications"] >= ENOUGH_TO_SEE_A_FAILURE:
            break
    return result


def sampling_figures(result: Row) -> Row:
    """Each cell has a figure, a limit on it, or the reason why there can be none."""
    columns = ("replications a second", "relative variance", "wnrv", "seconds to 1%")
    count, wnrv = result["replications"], result["wnrv"]
    figures: tuple[object, ...]
    if not count and result["trusted"]:
        figures = (*["needs no sampling"] * 3, result["seconds"])
    elif not count:
        figures = (f"none in {result['seconds']:.0f} s",) * 4
    elif wnrv is None:
        # With no failure seen, fewer than 3 / count of all replications fail, at 95% confidence,
        # and the relative variance is at least the reciprocal of that, less one.
        variance = max(count / 3 - 1, 0)
        least = variance / rate(result)
        figures = (rate(result), *(f"over {x:.2g}" for x in (variance, least, least / 1e-4)))
    else:
        figures = (rate(result), result["relative_variance"], wnrv, wnrv / 1e-4)
    return dict(zip(columns, figures, strict=True))


def methods(harness: Harness) -> Iterator[Row]:
    """Each method on all cores, the reference and any GPU."""
    peers = {(row["case"], row["method"]): row["peer_wnrv"] for row in read_rows("baselines.csv")}
    usual_cases = dict.fromkeys(["dodeca-1e-1", *(case for case, _ in peers)])
    for case in harness.cases if harness.all_cases else usual_cases:
        for method, devices in harness.methods.items():
            for device in filter(harness.has, devices):
                result = sample_briefly(harness, case, method, device)
                if "refused" in result:
                    continue
                off = result["errors_off"]
                yield {
                    "case": case,
                    "method": method,
                    "device": result["device"],
                    **sampling_figures(result),
                    "peer wnrv, one thread": peers.get((case, method), "no peer"),
                    "errors off": "no error" if off is None else off,
                    "trusted": result["trusted"],
                }


def papers(harness: Harness) -> Iterator[Row]:
    """The papers' relative variances beside ours, at 1% or after five seconds."""
    for row in read_rows("variances.csv"):
        count = max(100_000, int(float(row["relative_variance"]) * 1e4))
        options = ("--replications", count, "--time-limit", 5)
        result = harness.estimate(row["case"], row["method"], *options)
        yield {
            "case": row["case"],
            "method": row["method"],
            "exact": result["exact"],
            "estimate": result["unreliability"],
            "our variance": result["relative_variance"],
            "their variance": float(row["relative_variance"]),
            "seconds": sampling_seconds(result),
            "source": row["source"],
        }


def kernels(harness: Harness) -> Iterator[Row]:
    """Google Benchmark. Without a GPU, device kernels give the interpreter's counts and no time."""
    for program in ("kernel_bench", "device_bench" if harness.has("cuda") else "device_bench_ptx"):
        if not (harness.build / program).exists():
            continue
        line = [
            str(harness.build / program),
            "--benchmark_format=json",
            "--benchmark_filter=-^run/",
        ]
        for each in json.loads(subprocess.check_output(line))["benchmarks"]:
            per_second = each.get("items_per_second")
            yield {
                "kernel": each["name"].split("/iterations")[0],
                "measured by": each.get("label", "one CPU core"),
                "nanoseconds": 1e9 / per_second if per_second else each["real_time"] or None,
                "lane instructions": each.get("lane_instructions_per_item"),
                "in doubles": each.get("double_instructions_per_item"),
                "active lanes": each.get("active_lanes"),
            }
