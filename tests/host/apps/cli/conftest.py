import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[4]
BUILD = Path(os.environ.get("RARENET_BUILD", ROOT / "build"))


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
