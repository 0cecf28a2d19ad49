import csv
import gzip
import json
from html.parser import HTMLParser

import pytest

import satgrover as sg

pytestmark = pytest.mark.usefixtures("inline")

NAMES = ["<img src=x onerror=alert(1)>.cnf", '=1+1,"a";@b.cnf', "{{ 7*7 }} $x^$ [red]é.cnf"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.texts, self.tags, self.links = [], set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_the_outputs_are_whole_and_names_stay_text(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [*NAMES, "two\nlines\x1b[2J.cnf.gz"]
    for size, name in enumerate(names, 6):
        text = sg.format_dimacs(sg.random_ksat(size, 4 * size, seed=size, planted=True)).encode()
        (tmp_path / name).write_bytes(gzip.compress(text) if name.endswith("gz") else text)
    outcome = cli("compare", ".", "<b>missing", "--seed", 1, "--output", "out/deep")
    assert outcome.code == 0
    assert "\x1b" not in outcome.out
    folder = tmp_path / "out" / "deep"

    page = Page(folder / "report.html")
    assert {*NAMES, "<b>missing", r"two\nlines\x1b[2J.cnf.gz"} <= set(page.texts)
    assert [link[:18] for link in page.links] == ["data:image/svg+xml"] * 3
    assert not page.tags & {"script", "link"}
    assert {"Assumptions", "Seed", "python-sat", "cirq-core"} <= set(page.texts)
    for plot in ("machine", "growth", "queries"):
        assert (folder / f"{plot}.png").read_bytes().startswith(b"\x89PNG")

    with (folder / "instances.csv").open(encoding="utf-8", newline="") as file:
        lines = {line["file"]: line for line in csv.DictReader(file)}
    assert len(lines) == 5
    line = lines["'=1+1,\"a\";'@b.cnf"]
    stored = map(json.loads, (folder / "rows.jsonl").read_text().splitlines()[1:])
    (row,) = (record["row"] for record in stored if record["row"]["file"] == NAMES[1])
    assert float(line["predicted_queries"]) == row["predicted"]["queries"]
    assert float(line["measured_grover_rounds_mean"]) == row["measured"]["grover"]["rounds"]["mean"]
    assert "cannot read" in lines["<b>missing"]["error"]


@pytest.mark.long
def test_figures_past_the_range_of_a_float(cli, tmp_path):
    sg.write_dimacs(sg.Formula([[v] for v in range(1, 2201)]), tmp_path / "wide.cnf")
    arguments = (tmp_path / "wide.cnf", "--simulator-timeout", 0, "--count-timeout", 0, "--no-auto")
    assert "e331" in cli("compare", *arguments, "-o", tmp_path).out
    assert (
        cli("compare", *arguments, "--json").json["instances"][0]["predicted"]["queries"] > 2**1100
    )


def test_a_plot_of_an_earlier_batch_does_not_linger(tmp_path):
    (tmp_path / "queries.png").write_bytes(b"old")
    sg.compare([[1], [-1]], trials=1, output=tmp_path)
    assert not (tmp_path / "queries.png").exists()
    assert "nothing to plot" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "more", [(), ("--guide", "sweep,propagate"), ("--count-timeout", 0, "--simulator-timeout", 0)]
)
def test_one_file_takes_one_screen_with_the_verdict_first(cli, tmp_path, more):
    sg.write_dimacs(sg.random_ksat(9, 36, seed=2, planted=True), path := tmp_path / "f.cnf")
    lines = cli("compare", path, "--seed", 1, *more).out.splitlines()
    assert len(lines) <= 30 and lines[0].startswith("On one machine")
    assert "Conflicts" not in "".join(lines)


@pytest.mark.long
def test_every_output_has_the_options_that_repeat_it(cli, tmp_path):
    family = ("--random-ksat", 3, "--sizes", "6:8:2", "--per-size", 1, "--satisfiable")
    asked = (*family, "--guide", "sweep", "--cores", 7, "--max-physical-qubits", "1e7", "-v")
    asked += ("--erase", "unitary")
    text = cli("compare", *asked, "--output", tmp_path).out
    assert "Conflicts" in text
    line = (tmp_path / "tables.tex").read_text().splitlines()[0].removeprefix("% ")
    assert "--cores 7" in line and "--erase unitary" in line and line in " ".join(text.split())
    for name in ("report.html", "instances.csv"):
        assert line in (tmp_path / name).read_text(encoding="utf-8")
    assert line[:30] in (tmp_path / "machine.svg").read_text(encoding="utf-8").replace("- ", "-")
    flags = line.partition(" with ")[2].split()
    first, again = (
        cli("compare", *given, "-o", tmp_path, "--json").json for given in (asked, flags)
    )
    assert first == again
