"""Units, ratings, loads and columns that are easily misread, and files that must not be lost."""

import json
import shlex

import pytest
from conftest import known_answers


def check_answer(rarenet, folder, row):
    """`expected` is a value, or "refused:" or "warns:" and text that the message must hold."""
    done = rarenet.run(
        row["command"], row["file"], *shlex.split(row["arguments"]), "--json", cwd=folder
    )
    kind, _, text = row["expected"].partition(": ")
    assert done.returncode == (2 if kind == "refused" else 0), done.stderr
    if kind == "refused":
        assert text in done.stderr
    elif kind == "warns":
        assert text in " ".join(json.loads(done.stdout)["warnings"])
    else:
        assert json.loads(done.stdout)[row["key"]] == pytest.approx(float(kind), rel=1e-8, abs=0)


@known_answers("amounts")
def test_amounts_are_read_as_their_files_mean_them(rarenet, folder, row):
    check_answer(rarenet, folder, row)


@known_answers("columns")
def test_columns_are_read_as_their_files_mean_them(rarenet, folder, row):
    check_answer(rarenet, folder, row)


@pytest.mark.parametrize("question", ["estimate --demand 2", "outages", "plan --objective eens"])
def test_a_files_unit_stays_text(rarenet, tmp_path, question):
    link = {"source": "A", "target": "B", "q": 0.1, "capacity": 5}
    nodes = [{"id": "A"}, {"id": "B", "load": 3}]
    model = {"graph": {"amount_unit": "<i>x\x1b"}, "nodes": nodes, "edges": [link]}
    (tmp_path / "model.json").write_text(json.dumps(model))
    (tmp_path / "offers.csv").write_text("name,cost,link,q\nbury,1,A-B,0.01\n")
    line = f"{question} model.json --sources A --report page.html"
    line += " --candidates offers.csv --budget 1" if question.startswith("plan") else ""
    text = rarenet.run(*line.split(), cwd=tmp_path).stdout
    assert "<i>x\\x1b" in text and "\x1b" not in text
    page = (tmp_path / "page.html").read_text()
    assert "&#60;i&#62;x" in page and "<i>x" not in page
