"""What the manual shows, and programs rely on. An entry goes only with a step in the changelog.

`python -m tests.product.test_surface` adds what is new.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import typing
from functools import cache
from pathlib import Path

import typer

import satgrover as sg
from satgrover.cli.main import app
from satgrover.encoding.registry import guides
from satgrover.solvers.cdcl import SOLVER_CHOICES
from tests.helpers import ROOT

PINNED = Path(__file__).with_name("surface.json")


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def keys(name, record):
    """A result's attributes, which are its JSON keys, down through nested records."""
    for field, hint in typing.get_type_hints(record, localns={"Round": sg.Round}).items():
        yield f"{name}.{field}"
        pending = [hint]
        while pending:
            pending += typing.get_args(inner := pending.pop())
            if dataclasses.is_dataclass(inner):
                yield from keys(f"{name}.{field}", inner)


def class_surface(name, kind):
    if issubclass(kind, Exception):
        yield from (f"{name} is a {base.__name__}" for base in kind.__mro__[1:-2])
        return
    if hasattr(kind, "to_dict"):
        yield from keys(name, kind)
        yield f"{name}.to_dict"
    elif dataclasses.is_dataclass(kind):
        yield from (f"{name}.{f.name}" for f in dataclasses.fields(kind) if f.name[0] != "_")
    if kind in (sg.Formula, sg.WeightedFormula, sg.Marked, sg.Oracle, sg.ExactSampler):
        yield from arguments(name, kind)
    for member, value in vars(kind).items():
        if member[0] != "_":
            yield f"{name}.{member}"
            yield from arguments(f"{name}.{member}", value) if inspect.isfunction(value) else ()


def surface():
    entries = set(sg.__all__)
    for name in sg.__all__:
        value = getattr(sg, name)
        entries.update((class_surface if inspect.isclass(value) else arguments)(name, value))
    entries.update(f"satgrover compare --solver {name}" for name in SOLVER_CHOICES)
    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        hints = typing.get_type_hints(inspect.unwrap(command.callback))
        for parameter in command.params:
            for flag in parameter.opts:
                entries.add(f"satgrover {name} {flag} = {parameter.default!r}")
                listed = re.findall(r"Literal\[(.*?)\]", repr(hints.get(parameter.name)))
                choices = re.findall(r"'([\w-]+)'", "".join(listed))
                choices = guides() if flag == "--guide" else choices
                entries.update(f"satgrover {name} {flag} {choice}" for choice in choices)
    return set(filter(is_in_the_manual, entries))


@cache
def manual():
    """The words that the user's pages set as code, with `_` for `-`."""
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    texts = (page.read_text() for page in pages if page.name != "architecture.md")
    code = " ".join(span for text in texts for span in re.findall(r"```.*?```|`[^`]+`", text, re.S))
    return {word.strip("-").replace("-", "_") for word in re.findall(r"[\w-]+", code)}


def is_in_the_manual(entry):
    named = re.sub(r" = .*| is a .*|\((keyword|\d+): ", " ", entry).replace("satgrover", "")
    positional = re.search(r"\(\d+: ", entry)  # Its place is shown, though not its name.
    words = [word.strip("-").replace("-", "_") for word in re.findall(r"[\w-]+", named)]
    return manual().issuperset(words[:-1] if positional else words)


def test_nothing_public_is_lost_and_all_of_it_is_pinned():
    pinned, present = set(json.loads(PINNED.read_text())), surface()
    present_or_optional = present | {re.sub(r" = .*\)$", ")", entry) for entry in present}
    assert not pinned - present_or_optional, "this breaks programs written against a release"
    assert not present - pinned, "pin what is new: python -m tests.product.test_surface"


def test_json_keys_are_the_attributes(cli):
    results = {
        "solve": sg.SolveResult,
        "sample": sg.SampleResult,
        "compile": sg.CompileResult,
        "explain": sg.Trace,
        "count": sg.CountResult,
    }
    for command, result in results.items():
        fields = {field.name for field in dataclasses.fields(result)} - {"circuit"}
        assert set(cli(command, "--expr", "a & b", "--json").json) == fields
    generated = cli("generate", "--variables", 3, "--clauses", 1, "--json").json
    assert set(generated) == {"variables", "clauses", "k", "seed", "dimacs"}


def test_importing_and_help_do_not_load_cirq():
    program = (
        "import sys, satgrover; from satgrover.cli.main import run; satgrover.Formula([[1]]); "
        "run(['--help']); assert 'bs4' not in sys.modules; run(['solve', 'absent.cnf']); "
        "sys.exit(bool({'cirq', 'numpy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


if __name__ == "__main__":
    earlier = json.loads(PINNED.read_text()) if PINNED.exists() else []
    PINNED.write_text(json.dumps(sorted({*earlier, *surface()}), indent=0) + "\n")
