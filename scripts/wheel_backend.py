"""pip's build back end: scikit-build-core, and then auditwheel to take in the shared libraries."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from scikit_build_core import build

build_editable = build.build_editable
build_sdist = build.build_sdist
get_requires_for_build_editable = build.get_requires_for_build_editable
get_requires_for_build_sdist = build.get_requires_for_build_sdist
get_requires_for_build_wheel = build.get_requires_for_build_wheel
prepare_metadata_for_build_wheel = build.prepare_metadata_for_build_wheel


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None
) -> str:
    with tempfile.TemporaryDirectory() as work:
        plain = Path(work) / build.build_wheel(work, config_settings, metadata_directory)
        folder = Path(work) / "repaired"
        repair = [sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", str(folder)]
        subprocess.run([*repair, str(plain)], check=True)
        (repaired,) = folder.glob("*.whl")
        shutil.move(repaired, Path(wheel_directory) / repaired.name)
        return repaired.name
