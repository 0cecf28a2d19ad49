"""The commands and code in the README, the docs and examples/ all run."""

import re
import runpy
import shlex
import shutil

import pytest

import satgrover as sg
from satgrover import limits
from tests.helpers import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = {
    "factors": "{'x': 11, 'y': 13}",
    "knapsack": "OPTIMUM 549",
    "map_colouring": "TH ",
    "queens": ". Q .",
    "send_more_money": "9567 + 1085 = 10652",
    "simon_key": "the last 24: 0x080100",
    "aes_key": "Toffolis a query, on 1,6",
    "deutsch": "balanced",
    "oracle_costs": "32 qubits",
    "own_oracle": "most often: 101",
    "solve_a_formula": "SAT [",
    "w_states": "from W states: ",
    "sudoku": "1 2 4 3\n3 4 2 1\n4 3 1 2\n2 1 3 4\n",
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def case(file):
    is_long = file.name in ("comparing.md", "aes_key.py")
    return pytest.param(file, id=file.name, marks=[pytest.mark.long] * is_long)


def pages_with(language):
    return [case(page) for page in PAGES if blocks(page, language)]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_run_and_print_what_is_shown(checkout, cli, page):
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            program, *arguments = shlex.split(command)
            outcome = cli(*arguments)
            assert (program, outcome.code in (0, 10, 20)) == ("satgrover", True), outcome.err
            pattern = ".*".join(map(re.escape, shown.split("...\n")))
            assert not shown or re.fullmatch(pattern, outcome.out, re.DOTALL), outcome.out


# The tutorial's code is run as a notebook, where its outputs are checked too.
@pytest.mark.parametrize("page", [p for p in pages_with("python") if p.id != "tutorial.md"])
def test_code_runs(checkout, page):
    namespace = {}
    for block in blocks(page, "python"):
        exec(block, namespace)
    assert namespace["sg"] is sg


@pytest.mark.parametrize("script", list(map(case, sorted((ROOT / "examples").glob("*.py")))))
def test_examples(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert EXAMPLES[script.stem] in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_every_public_name_and_limit_is_documented():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "python.md").read_text()))
    assert set(sg.__all__) <= words
    table = (ROOT / "docs" / "formats.md").read_text().split("| Limit | Most |")[1]
    stated = [
        f"{value.most:,}" for value in vars(limits).values() if isinstance(value, limits.Limit)
    ]
    assert sorted(re.findall(r"\| ([\d,]+) \|", table)) == sorted(stated)
