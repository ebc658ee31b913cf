"""Assembles a build's kernels for three architectures, and checks the machine code.

It fails if ptxas spills a register, if a kernel does not name the memory space of its scratch, or
if docs/gpu.md lacks a kernel. With --write, it renews that page's table.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/gpu.md"
RESIDENT_WARPS = {75: 32, 90: 64, 120: 48}
REGISTERS = 65536
WARPS_PER_BLOCK = 4


@dataclass
class Usage:
    registers: int
    spilled: int
    accesses: Counter[str] = field(default_factory=Counter)

    def resident_warps(self, architecture: int) -> int:
        """What the registers allow: they are given out 256 at a time, to whole blocks."""
        per_warp = -(-self.registers * 32 // 256) * 256
        warps = REGISTERS // per_warp // WARPS_PER_BLOCK * WARPS_PER_BLOCK
        return min(warps, RESIDENT_WARPS[architecture])


def number_before(words: str, text: str) -> int:
    return sum(int(found) for found in re.findall(rf"(\d+) {words}", text))


def tool(build: Path, name: str) -> str:
    subprocess.run([ROOT / "scripts/venv", build, f"nvidia-cuda-{name}"], check=True)
    return str(next((build / "venv").glob(f"lib/*/site-packages/nvidia/*/bin/{name}")))


def name_of(symbol: str) -> str:
    """As "CutKernel<ConnectivityRescue>, shared"."""
    plain = (
        subprocess.check_output(["c++filt", "-p", symbol], text=True)
        .strip()
        .replace("rarenet::", "")
    )
    plain = plain.replace("unsigned short", "uint16_t").replace("unsigned int", "uint32_t")
    found = re.fullmatch(r"\w+<(.*), (true|false)>", plain)
    return f"`{found[1]}`" + ", shared" * (found[2] == "true") if found else f"`{plain}`"


def assemble(ptx: str, architecture: int, nvdisasm: str) -> dict[str, Usage]:
    with tempfile.TemporaryDirectory() as folder:
        source, cubin = Path(folder, "in.ptx"), Path(folder, "out.cubin")
        source.write_text(ptx)
        command = [
            "ptxas",
            "-v",
            "--fmad=false",
            f"-arch=sm_{architecture}",
            str(source),
            "-o",
            str(cubin),
        ]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        # One architecture shows whether the spaces are named.
        sass = (
            subprocess.check_output([nvdisasm, "-c", cubin], text=True)
            if architecture == 75
            else ""
        )
    code = dict(re.findall(r"^\.text\.(\w+):$(.*?)(?=^//-+ |\Z)", sass, re.MULTILINE | re.DOTALL))
    usage = {}
    for part in log.split("Compiling entry function '")[1:]:
        symbol = part[: part.index("'")]
        if symbol.startswith("_ZN7rarenet"):
            used = usage[name_of(symbol)] = Usage(
                number_before("registers", part), number_before("bytes spill", part)
            )
            used.accesses.update(re.findall(r"\b(LDS|STS|LD|ST)[. ]", code.get(symbol, "")))
    if not usage:
        raise SystemExit("ptxas reported no kernel")
    return usage


def faults(name: str, by_architecture: dict[int, Usage]) -> Iterator[str]:
    for architecture, used in by_architecture.items():
        if used.spilled:
            yield f"{name} spills {used.spilled} bytes on sm_{architecture}"
    accesses = by_architecture[75].accesses
    if name.endswith("shared") and not (accesses["LDS"] and accesses["STS"]):
        yield f"{name} has no LDS or no STS"
    if accesses["ST"]:
        yield f"{name} has {accesses['ST']} generic stores"
    if name.removesuffix(", shared") not in PAGE.read_text():
        yield f"{name} is not in {PAGE.name}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    cuobjdump, nvdisasm = (tool(arguments.build, name) for name in ("cuobjdump", "nvdisasm"))
    objects = arguments.build / "CMakeFiles/rarenet_gpu.dir/kernels/cuda"
    dumps = [
        subprocess.check_output([cuobjdump, "-ptx", objects / f"{source.name}.o"], text=True)
        for source in ROOT.glob("kernels/cuda/*.cu")
    ]
    jobs = [
        (dump[dump.index(".version") :], a)
        for dump in sorted(dumps, key=len, reverse=True)
        for a in RESIDENT_WARPS
    ]
    kernels: dict[str, dict[int, Usage]] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        usages = pool.map(lambda job: assemble(job[0], job[1], nvdisasm), jobs)
        for job, usage in zip(jobs, usages):
            for name, used in usage.items():
                kernels.setdefault(name, {})[job[1]] = used
    lines = [
        "| Kernel | " + " | ".join(f"sm_{a}" for a in RESIDENT_WARPS) + " | LDS, STS |",
        "|---" * 5 + "|",
    ]
    for name, by_architecture in sorted(kernels.items()):
        if not name.endswith("shared"):
            cells = [
                f"{used.registers}, {used.resident_warps(a)}" for a, used in by_architecture.items()
            ]
            accesses = kernels.get(f"{name}, shared", by_architecture)[75].accesses
            lines.append(f"| {name} | {' | '.join(cells)} | {accesses['LDS']}, {accesses['STS']} |")
    table = "\n".join(lines) + "\n"
    print(table)
    if arguments.write:
        PAGE.write_text(re.sub(r"\| Kernel \| sm_.*\n(\|.*\n)*", table, PAGE.read_text()))
    problems = [fault for name, usage in kernels.items() for fault in faults(name, usage)]
    print("\n".join(problems) or "No kernel spills, and each names the space of its scratch.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
