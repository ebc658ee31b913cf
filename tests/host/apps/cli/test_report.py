"""The HTML report, as a browser shows it."""

import html
import json
import re
import shutil
import subprocess

import pytest

HOSTILE = "<img src=x onerror=\"document.title='hacked'\"></title></svg>&amp;{0}"
PROBE = """<iframe src="report.html" width="1100" height="2000" onload="
  const page = this.contentDocument, all = (s) => [...page.querySelectorAll(s)];
  const map = page.querySelector('.map').getBoundingClientRect();
  const inside = (e) => { const r = e.getBoundingClientRect();
    return r.left >= map.left && r.right <= map.right
      && r.top >= map.top && r.bottom <= map.bottom; };
  document.body.textContent = JSON.stringify({
    answer: page.querySelector('.answer').textContent,
    foreign: all('img, script, link, iframe').length,
    links: all('.link').length, drawn: all('.link, .node').every(inside),
    plots: all('.plot polyline').length,
    colours: new Set(all('.link').map((e) => getComputedStyle(e).stroke)).size,
    first: page.querySelector('#importance td').textContent, cuts: all('#cuts tr').length,
    overflows: page.documentElement.scrollWidth > 1100});
"></iframe>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
@pytest.mark.parametrize("with_coordinates", [True, False])
def test_the_page_in_a_browser(rarenet, tmp_path, with_coordinates):
    model = json.loads(rarenet.backbone.read_text().replace('"Lisbon"', json.dumps(HOSTILE)))
    for node in model["nodes"] if not with_coordinates else ():
        del node["latitude"], node["longitude"]
    (tmp_path / "model.json").write_text(json.dumps(model))
    report = ["--method", "turnip", "--report", tmp_path / "report.html"]
    result = rarenet.json("estimate", tmp_path / "model.json", *report)
    (tmp_path / "probe.html").write_text(PROBE)
    browser = [
        *("chromium", "--headless", "--no-sandbox", "--allow-file-access-from-files"),
        *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
        *(f"--user-data-dir={tmp_path}/profile", "--dump-dom", (tmp_path / "probe.html").as_uri()),
    ]
    dom = subprocess.run(browser, capture_output=True, text=True, timeout=300).stdout
    seen = json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom).group(1)))
    assert HOSTILE in seen["answer"]
    assert f"{result['unreliability']:.3e}" in seen["answer"]
    assert "a year" in seen["answer"]
    assert (seen["foreign"], seen["links"], seen["plots"]) == (0, len(model["edges"]), 2)
    assert seen["drawn"] and not seen["overflows"]
    assert seen["colours"] >= 3 and seen["cuts"] > 0
    assert result["importance"][0]["name"] in seen["first"]
