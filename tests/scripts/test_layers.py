import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
problems = runpy.run_path(str(ROOT / "scripts/layers.py"))["problems"]


def test_the_tree_follows_the_table():
    assert list(problems(ROOT)) == []


@pytest.mark.parametrize(
    ("source", "header", "message"),
    [
        ("host/engine/a.cpp", "host/io/text/text.hpp", "a.cpp:1: host/engine/ may not include"),
        ("host/apps/cli/a.cpp", "host/base/strings.hpp", "host/apps/ may not include"),
        ("host/apps/python/a.cpp", "kernels/core/tally.hpp", "host/apps/ may not include"),
        ("kernels/core/a.hpp", "rarenet/error.hpp", "kernels/ may not include"),
        ("host/model/a.cpp", "../io/assemble.hpp", "host/model/ may not include"),
        ("host/methods/cuts/a.cpp", "host/criteria/connectivity/search.hpp", "through criteria/"),
        ("host/new/a.cpp", "host/base/lists.hpp", "not in the table"),
    ],
)
def test_an_include_against_the_table_is_named(tmp_path, source, header, message):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/architecture.md", tmp_path / "docs")
    for folder in ("host", Path(source).parent):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    (tmp_path / source).write_text(f'#include "{header}"\n')
    (found,) = problems(tmp_path)
    assert message in found
