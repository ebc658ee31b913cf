import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[4]
BUILD = Path(os.environ.get("RARENET_BUILD", ROOT / "build"))


def read_table(path):
    with open(path, encoding="utf-8") as table:
        return list(csv.DictReader(table))


def known_answers(name):
    """Runs a test on each row of the project's own answers, and of those in RARENET_DATA."""
    folders = [ROOT / "tests/data" / name]
    if "RARENET_DATA" in os.environ:
        data = Path(os.environ["RARENET_DATA"])
        folders.append((data.parent if data.name == "networks" else data) / name)
    tables = [folder / "expected.csv" for folder in folders]
    rows = [(each.parent, row) for each in tables if each.exists() for row in read_table(each)]
    ids = [f"{row['file']} {row['arguments']}" for _, row in rows]
    return pytest.mark.parametrize(("folder", "row"), rows, ids=ids)


class Command:
    path = BUILD / "rarenet"
    root = ROOT
    backbone = ROOT / "examples/backbone.json"

    def run(self, *arguments, before=(), **keywords):
        keywords.setdefault("stdout", subprocess.PIPE)
        line = [*before, self.path, *map(str, arguments)]
        return subprocess.run(line, stderr=subprocess.PIPE, text=True, timeout=600, **keywords)

    def json(self, *arguments, **keywords):
        done = self.run(*arguments, "--json", **keywords)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def start(self, *arguments, **keywords):
        line = [self.path, *map(str, arguments)]
        return subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **keywords)


@pytest.fixture
def rarenet():
    return Command()


@pytest.fixture
def generated(rarenet, tmp_path):
    def generate(family, *options):
        path = tmp_path / (family.replace(":", "-") + ".json")
        path.write_text(rarenet.run("generate", family, *options).stdout)
        return path

    return generate
