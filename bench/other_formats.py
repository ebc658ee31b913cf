"""Writes a network as other tools would, for timing the readers."""

import gzip
import json
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

Pairs = list[tuple[int, int]]


def lines(pattern: str, rows: Iterable[tuple[object, ...]]) -> str:
    return "".join(pattern.format(*row) for row in rows)


def gzipped(path: Path, _: range, pairs: Pairs) -> None:
    path.write_bytes(gzip.compress(lines("{},{}\n", [("source", "target"), *pairs]).encode(), 1))


def workbook(path: Path, _: range, pairs: Pairs) -> None:
    head = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in ("from", "to"))
    rows = f"<row>{head}</row>" + lines("<row><c><v>{}</v></c><c><v>{}</v></c></row>", pairs)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", '<w><sheets><sheet name="s" r:id="1"/></sheets></w>')
        book.writestr("xl/_rels/workbook.xml.rels", '<r><Relationship Id="1" Target="s.xml"/></r>')
        book.writestr("xl/s.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")


def geojson(path: Path, nodes: range, pairs: Pairs) -> None:
    def place(node: int) -> list[float]:
        return [node % 1000 / 100, node // 1000 / 100]

    shapes = [{"type": "Point", "coordinates": place(node)} for node in nodes]
    shapes += [{"type": "LineString", "coordinates": [place(a), place(b)]} for a, b in pairs]
    path.write_text(json.dumps({"features": [{"geometry": shape} for shape in shapes]}))


def pandapower(path: Path, nodes: range, pairs: Pairs) -> None:
    bus = {"columns": ["vn_kv"], "index": list(nodes), "data": [[20]] * len(nodes)}
    line = {"columns": ["from_bus", "to_bus"], "index": list(range(len(pairs))), "data": pairs}
    tables = {"bus": {"_object": json.dumps(bus)}, "line": {"_object": json.dumps(line)}}
    path.write_text(json.dumps({"_class": "pandapowerNet", "_object": tables}))


def pypsa(path: Path, nodes: range, pairs: Pairs) -> None:
    path.mkdir(exist_ok=True)
    (path / "buses.csv").write_text("name,v_nom\n" + lines("{},380\n", zip(nodes)))
    (path / "lines.csv").write_text("name,bus0,bus1\n" + lines("{0}-{1},{0},{1}\n", pairs))


def psse(path: Path, nodes: range, pairs: Pairs) -> None:
    buses, branches = lines("{},'bus',230,1\n", zip(nodes)), lines("{},{},'1',0,0.1\n", pairs)
    path.write_text(f"0, 100.0, 33\n\n\n{buses}0\n0\n0\n0\n{branches}0\n0\nQ\n")


def sndlib(path: Path, nodes: range, pairs: Pairs) -> None:
    places, links = lines("{} ( 1 2 )\n", zip(nodes)), lines("L{0}_{1} ( {0} {1} ) 0 ( )\n", pairs)
    path.write_text(f"?SNDlib native format\nNODES (\n{places})\nLINKS (\n{links})\n")


def tntp(path: Path, _: range, pairs: Pairs) -> None:
    path.write_text(f"<NUMBER OF LINKS> {len(pairs)}\n" + lines("\t{}\t{}\t900\t6\t;\n", pairs))


def edge_list(path: Path, _: range, pairs: Pairs) -> None:
    path.write_text(lines("{} {} {{'q': 0.01}}\n", pairs))


OTHER_FORMATS: dict[str, Callable[[Path, range, Pairs], None]] = {
    each.__name__: each
    for each in (gzipped, workbook, geojson, pandapower, pypsa, psse, sndlib, tntp, edge_list)
}
