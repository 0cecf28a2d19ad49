from xml.etree import ElementTree

import cirq
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from traitlets.config import Config

import satgrover as sg
from benchmarks import tutorial


def page(value):
    return ElementTree.fromstring(f"<div>{value._repr_html_()}</div>")


def cells(value):
    return {row[0].text: row[1].text for row in page(value).iter("tr")}


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.long
def test_the_tutorial_and_its_notebook_show_what_their_code_gives(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    text, stored = tutorial.PAGE.read_text(), nbformat.read(tutorial.NOTEBOOK, as_version=4)
    fresh, remedy = tutorial.notebook_of(text), "run `python -m benchmarks.tutorial`"
    assert [cell.source for cell in stored.cells] == [cell.source for cell in fresh.cells], remedy
    config = Config({"KernelManager": {"ip": "127.0.0.1"}})
    NotebookClient(fresh, timeout=300, config=config).execute(cwd=tmp_path)
    shown = [printed for _, printed in tutorial.STEP.findall(text)]
    assert len(shown) == text.count("```python")
    for notebook in (fresh, stored):
        assert list(map(tutorial.printed, code_cells(notebook))) == shown, remedy
        pictures = [cell for cell in code_cells(notebook) if not tutorial.printed(cell)]
        assert all("image/png" in cell.outputs[0]["data"] for cell in pictures)


def drawn(value):
    return [text.text for text in page(value).findall(".//{*}text")]


def test_an_oracle_shows_its_picture_and_its_sizes():
    assert {"x1", "x3"} <= set(drawn(sg.marked_oracle(["101"])))
    copy = sg.bit_flip_oracle(lambda x: x, 2, 2)
    assert cells(copy)["output qubits"] == "2" and "y2" in drawn(copy)
    large = sg.compile_oracle(sg.random_ksat(20, 90, seed=1), "textbook")
    assert "uncomputation" in drawn(large)
    assert cells(large)["search qubits"] == "20"


def test_a_result_shows_what_it_has():
    shown = cells(sg.solve(sg.parse_expression("a & !b"), seed=1))
    assert (shown["status"], shown["assignment"]) == ("SAT", "a: True, b: False")
    assert "proved_by" not in shown
    assert cells(sg.trace(sg.Marked(["10"])))["oracle 1"] == "-0.5"


@pytest.mark.parametrize(
    "item", [np.arange(3), 10**5000, "x" * 10**5, (), [{}], 0], ids=lambda item: type(item).__name__
)
def test_any_value_fits_in_a_cell(item):
    assert len(sg.SearchResult(item=item)._repr_html_()) < 1000


def test_users_text_stays_text():
    text = "<script>alert(1)</script>"
    assert cells(sg.search_list([text], bool, seed=1))["item"] == text
    qubit = cirq.NamedQubit(text)
    oracle = sg.Oracle(cirq.Circuit(cirq.Z(qubit)), [qubit], strategy=text)
    assert page(oracle).find(".//{*}script") is None
    assert text in drawn(oracle)
