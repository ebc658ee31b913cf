import os
import shutil
import subprocess
from pathlib import Path

import pytest

MODULE = Path(__file__).resolve().parents[2] / "cmake/gpu_targets.cmake"


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
@pytest.mark.parametrize(
    ("wanted", "cards", "expected"),
    [
        ("present", "8.6 9.0 8.6", "sm_86;sm_90"),
        ("present", "", "sm_75"),
        ("present", "6.1 99.9", "sm_75"),
        ("all", "", "sm_75;sm_80;sm_86;sm_89;sm_90"),
    ],
)
def test_native_code_is_made_for_the_cards_that_are_present(tmp_path, wanted, cards, expected):
    query = tmp_path / "nvidia-smi"
    query.write_text(f"#!/bin/sh\nprintf '%s\\n' {cards}\n")
    query.chmod(0o755)
    script = tmp_path / "show.cmake"
    script.write_text(
        f'include({MODULE})\nrarenet_gpu_targets(found {wanted} nvcc)\nmessage("${{found}}")'
    )
    path = f"{tmp_path}:{os.environ['PATH']}"
    done = subprocess.run(
        ["cmake", "-P", script], env={"PATH": path}, capture_output=True, text=True
    )
    assert done.stderr.strip().removesuffix(";sm_100;sm_120") == expected
