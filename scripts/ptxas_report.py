"""Builds our kernels for three architectures, and fails if ptxas spills a register in any.

It also fails if docs/gpu.md lacks a kernel. With --write, it renews that page's table.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/gpu.md"
RESIDENT_WARPS = {75: 32, 90: 64, 120: 48}
REGISTERS = 65536
WARPS_PER_BLOCK = 4


@dataclass
class Usage:
    registers: int
    stack: int
    shared: int
    spilled: int

    def occupancy(self, architecture: int) -> float:
        """What the registers allow: they are given out 256 at a time, to whole blocks."""
        per_warp = -(-self.registers * 32 // 256) * 256
        warps = REGISTERS // per_warp // WARPS_PER_BLOCK * WARPS_PER_BLOCK
        return min(1.0, warps / RESIDENT_WARPS[architecture])


def number_before(words: str, text: str) -> int:
    return sum(int(found) for found in re.findall(rf"(\d+) {words}", text))


def compile_for(source: Path, architecture: int) -> dict[str, Usage]:
    with tempfile.TemporaryDirectory() as folder:
        flags = [
            "-std=c++20",
            "-O3",
            "--fmad=false",
            "-Werror=all-warnings",
            "-Xptxas=-v",
            "-cubin",
        ]
        command = ["nvcc", *flags, f"-arch=sm_{architecture}", f"-I{ROOT}", "-o", f"{folder}/out"]
        done = subprocess.run([*command, source], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    usage = {}
    for part in done.stderr.split("Compiling entry function ")[1:]:
        name = re.search(r"\d+([A-Z][A-Za-z]+(Kernel|Chain)|tally_chunks)", part.split()[0])
        if name and part.startswith("'_ZN7rarenet"):
            counts = ("registers", "bytes stack frame", "bytes smem", "bytes spill")
            usage[name.group(1)] = Usage(*(number_before(words, part) for words in counts))
    if not usage:
        raise SystemExit(f"ptxas reported no kernel in {source}")
    return usage


def main() -> int:
    jobs = [(s, a) for s in sorted(ROOT.glob("kernels/cuda/*.cu")) for a in RESIDENT_WARPS]
    kernels: dict[str, dict[int, Usage]] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for (_, architecture), usage in zip(jobs, pool.map(lambda job: compile_for(*job), jobs)):
            for name, used in usage.items():
                kernels.setdefault(name, {})[architecture] = used
    lines = ["| Kernel | " + " | ".join(f"sm_{a}" for a in RESIDENT_WARPS) + " |", "|---" * 4 + "|"]
    for name, by_architecture in sorted(kernels.items()):
        cells = (
            f"{used.registers}, {used.stack} B, {used.shared} B, {used.occupancy(architecture):.0%}"
            for architecture, used in by_architecture.items()
        )
        lines.append(f"| `{name}` | " + " | ".join(cells) + " |")
    table = "\n".join(lines) + "\n"
    print(table)
    if "--write" in sys.argv:
        PAGE.write_text(re.sub(r"\| Kernel \| sm_.*\n(\|.*\n)*", table, PAGE.read_text()))
    problems = [f"{name} is not in {PAGE.name}" for name in kernels if name not in PAGE.read_text()]
    problems += [
        f"{name} spills {used.spilled} bytes on sm_{architecture}"
        for name, by_architecture in kernels.items()
        for architecture, used in by_architecture.items()
        if used.spilled
    ]
    print("\n".join(problems) or "No kernel spills.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
