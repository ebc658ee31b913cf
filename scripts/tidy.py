"""Runs clang-tidy on every C++ and CUDA source.

Most of its time goes to the system's headers, so sources are checked together.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Files go to the first group that lists the start of their path, and the rest to "library". No
# group may hold two definitions of one function, such as main.
GROUPS = {
    "command": ("host/apps/cli/", "host/apps/python/", "host/engine/cuda/without_cuda"),
    "device": ("tests/device/", "tests/ptx/", "bench/device_counter"),
    "bench": ("bench/device", "examples/", "tests/fuzz/"),
    "released": ("tests/released/",),
    "tests": ("tests/", "bench/"),
}


def common_flags(build: Path) -> list[str]:
    """The definitions and include paths of all compile commands together."""
    flags: dict[str, None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        command = entry["command"].replace("-isystem ", "-isystem")
        flags.update({f: None for f in shlex.split(command) if f.startswith(("-D", "-I", "-isys"))})
    return ["-std=c++20", "-fopenmp-simd", '-DRARENET_PARSER="table"', *flags]


def cuda_flags(toolkit: Path, scratch: Path) -> list[str]:
    # clang 19 includes a header that CUDA 13 no longer has.
    (scratch / "texture_fetch_functions.h").touch()
    return [
        *("-x", "cuda", "--cuda-host-only", "--cuda-gpu-arch=sm_75", f"--cuda-path={toolkit}"),
        *("-Wno-unknown-cuda-version", f"-isystem{toolkit}/include/cccl", f"-isystem{scratch}"),
    ]


def nanobind_flags(build: Path) -> list[str]:
    subprocess.run([ROOT / "scripts/venv", build, "nanobind"], check=True)
    code = (
        "import nanobind, sysconfig; print(nanobind.include_dir(), sysconfig.get_path('include'))"
    )
    found = subprocess.check_output([build / "venv/bin/python", "-c", code], text=True)
    return [f"-isystem{path}" for path in found.split()]


def group_of(name: str) -> str:
    if name.endswith(".cu"):
        return "cuda"
    if "foreach_target" in (ROOT / name).read_text():
        return Path(name).stem  # It includes itself, so it stands alone.
    return next((group for group, starts in GROUPS.items() if name.startswith(starts)), "library")


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    scratch = build / "tidy"
    scratch.mkdir(exist_ok=True)
    nvcc = shutil.which("nvcc")
    listed = subprocess.check_output(["git", "ls-files", "*.cpp", "*.cu"], cwd=ROOT, text=True)
    groups: dict[str, list[Path]] = defaultdict(list)
    for name in listed.splitlines():
        needs_cuda = any(part in name for part in ("cuda/", "on_cuda", "ptx/", "device"))
        if needs_cuda and not nvcc:
            print(f"clang-tidy: skipping {name}, since there is no nvcc")
        elif name.startswith(tuple(sys.argv[2:]) or ""):
            groups[group_of(name)].append(ROOT / name)
    flags = common_flags(build) + nanobind_flags(build)

    def check(group: str) -> bool:
        sources = groups[group]
        unit = sources[0]
        if len(sources) > 1:
            unit = scratch / (group + unit.suffix)
            unit.write_text("".join(f'#include "{source}"  // NOLINT\n' for source in sources))
        is_cuda = nvcc and unit.suffix == ".cu"
        extra = cuda_flags(Path(nvcc).resolve().parent.parent, scratch) if nvcc and is_cuda else []
        command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit)]
        done = subprocess.run([*command, "--", *flags, *extra], capture_output=True, text=True)
        if done.returncode != 0:
            print(done.stdout or done.stderr, flush=True)
        return done.returncode == 0

    slowest_first = sorted(groups, key=lambda group: (group != "cuda", -len(groups[group])))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(check, slowest_first))
    print(f"clang-tidy: {sum(passed)} of {len(passed)} groups of files are clean")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
