"""Checks every include against the table of folders in docs/architecture.md."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_HOST_FOLDERS = 10
SUFFIXES = {".cpp", ".hpp", ".cu", ".cuh"}


def read_table(page: str) -> dict[str, list[str]]:
    """Each folder, with the folders that it may include from, itself among them."""
    allowed: dict[str, list[str]] = {}
    for first, last in re.findall(r"^\| (`[^|]+/`) \|[^|]*\|([^|]*)\|$", page, re.MULTILINE):
        named = re.findall(r"`([^`]+/)`", last)
        if later := [name for name in named if name not in allowed]:
            raise SystemExit(
                f"docs/architecture.md: {first} names {later[0]}, which is not above it"
            )
        for folder in re.findall(r"`([^`]+)`", first):
            allowed[folder] = [folder, *named, *(each for name in named for each in allowed[name])]
    return allowed


def folder_of(path: str, table: dict[str, list[str]]) -> str | None:
    return max((folder for folder in table if path.startswith(folder)), key=len, default=None)


def problems(root: Path) -> Iterator[str]:
    table = read_table((root / "docs/architecture.md").read_text())
    if (count := sum(each.is_dir() for each in (root / "host").iterdir())) > MOST_HOST_FOLDERS:
        yield f"host/ has {count} folders; keep it to {MOST_HOST_FOLDERS}"
    for top in ("include", "kernels", "host"):
        for source in sorted(each for each in (root / top).rglob("*") if each.suffix in SUFFIXES):
            name = source.relative_to(root).as_posix()
            own = folder_of(name, table)
            if own is None:
                yield f"{name}: its folder is not in the table of docs/architecture.md"
                continue
            for number, line in enumerate(source.read_text().splitlines(), 1):
                found = re.match(
                    r'\s*#\s*include\s*["<]((?:host|kernels|rarenet|\.\.)/[^">]+)', line
                )
                if found:
                    target = re.sub("^rarenet/", "include/rarenet/", found[1])
                    if folder_of(target, table) not in table[own]:
                        yield f"{name}:{number}: {own} may not include {found[1]}"
                    elif goes_behind_the_interface(name, target):
                        yield f"{name}:{number}: reach {found[1]} through criteria/criterion.hpp"


def goes_behind_the_interface(name: str, target: str) -> bool:
    serves_any = re.match(
        r"host/methods/(crude|cuts|splitting)/|kernels/thread/(crude|cuts)\.", name
    )
    return bool(serves_any and re.match(r"host/criteria/\w+/|kernels/criteria/", target))


if __name__ == "__main__":
    found_problems = list(problems(ROOT))
    print("\n".join(found_problems) or "Every include follows the table.")
    sys.exit(1 if found_problems else 0)
