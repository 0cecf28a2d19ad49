from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.colors import same_color
from matplotlib.image import imread

import satgrover as sg
from satgrover.pictures.rendering import SOLUTION_COLOUR, new_picture


def heights(axes):
    return [bar.get_height() for bar in axes.patches]


def test_the_sheet_draws_the_traced_numbers():
    result = sg.trace(sg.Marked(["101"]))
    *bars, rotation, success = sg.plot(result).get_axes()
    for axes, index in zip(bars, [0, 1, 2, 2, 3, 4], strict=True):
        assert heights(axes) == result.steps[index].amplitudes
        assert axes.lines[-1].get_ydata()[0] == result.steps[index].mean
        solutions = [same_color(bar.get_facecolor(), SOLUTION_COLOUR) for bar in axes.patches]
        assert solutions == [string == 5 for string in range(8)]
    tips = [text.xy[1] ** 2 for text in rotation.texts if hasattr(text, "xy")]
    assert tips == pytest.approx([1 / 8, 25 / 32, 121 / 128, 1 / 8])
    assert list(map(tuple, success.lines[0].get_xydata())) == result.success_curve


def test_a_large_formula_shows_two_classes():
    result = sg.trace(sg.Marked(["0110" * 3]))
    last = result.steps[-1]
    assert heights(sg.plot(result).get_axes()[-3]) == [
        last.solution_amplitude,
        last.other_amplitude,
    ]


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    ("source", "iterations"),
    [
        (sg.Formula([[1], [-1]]), 0),
        pytest.param(sg.Formula([], 8), None, marks=pytest.mark.slow),
        pytest.param(sg.Marked(["10"]), 10**30, marks=pytest.mark.slow),
        pytest.param(sg.Marked(["1" * 2200]), None, marks=pytest.mark.slow),
    ],
    ids=["none", "all", "long", "wide"],
)
def test_extreme_traces_can_be_drawn(source, iterations, tmp_path):
    sg.plot(sg.trace(source, iterations), tmp_path / "sheet.PNG")
    assert imread(tmp_path / "sheet.PNG").std() > 0.05


def test_a_folder_gets_each_picture_in_both_formats(cli, tmp_path):
    outcome = cli("explain", "--marked", "10", "--json", "--output", tmp_path / "new")
    assert outcome.json["solutions"] == 1
    for name in ("amplitudes", "rotation", "success"):
        assert imread(tmp_path / "new" / f"{name}.png").std() > 0.05
        assert ElementTree.parse(tmp_path / "new" / f"{name}.svg").getroot().tag.endswith("svg")


def test_an_unknown_format_is_refused_before_the_work(cli, tmp_path):
    outcome = cli("explain", "--marked", "10", "--output", tmp_path / "sheet.jpg")
    assert (outcome.code, outcome.out) == (2, "")
    assert ".png or .svg" in outcome.err


def test_the_histogram_draws_the_counts_and_keeps_names_as_text(tmp_path):
    result = sg.sample(sg.Marked(["101"]), 1, 500, seed=1)
    assert heights(sg.plot(result).axes[0]) == [count for _, count in sorted(result.counts.items())]
    sg.plot(replace(result, names=["$\\oops$", "--><b>", "&"]), tmp_path / "counts.svg")
    tags = {element.tag for element in ElementTree.parse(tmp_path / "counts.svg").iter()}
    assert not any(tag.endswith("}b") for tag in tags)


def test_what_cannot_be_drawn_or_written_is_our_error(tmp_path):
    with pytest.raises(sg.ArgumentError):
        sg.plot([1, 2])
    with pytest.raises(sg.FileError, match="create its folder"):
        sg.plot(sg.sample([[1]], seed=1), tmp_path / "missing" / "counts.png")


CONTROLS = "a\x00\x1b[31m\x0c\x85\ud800\uffff"


@pytest.mark.parametrize("kind", ["sample", "trace", "oracle"])
def test_control_characters_in_names_are_written_out(kind, tmp_path):
    circuit = sg.read_aiger(Path(__file__).parents[1] / "faults" / "escape_symbol.aag")
    if kind == "oracle":
        result = sg.compile_oracle(circuit)
    else:
        result = sg.sample(circuit, seed=1) if kind == "sample" else sg.trace(circuit, 0)
        result = replace(result, backend=CONTROLS)
    sg.plot(result, path := tmp_path / "picture.svg")
    ElementTree.parse(path)
    assert "a\\x1b[31m" in path.read_text(encoding="utf-8")


def test_no_label_can_spoil_a_picture_that_the_user_saves(tmp_path):
    picture = new_picture(3, 3)
    picture.add_subplot(title=CONTROLS).plot([0, 1], label=CONTROLS)
    picture.legend()
    picture.savefig(tmp_path / "own.svg")
    ElementTree.parse(tmp_path / "own.svg")
