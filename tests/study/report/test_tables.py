from satgrover.study.report.latex import format_latex
from satgrover.study.report.table import TextTable, Time, tabulate


def test_a_column_of_times_has_one_unit():
    times = [Time(2e-5), Time(3e-3), Time(4.0, "<="), Time(None, "<=")]
    table = tabulate("", ("File", "Time"), [("f", time) for time in times])
    assert table.header == ("File", "Time, ms")
    assert [cell for _, cell in table.rows] == ["0.02", "3", "<= 4,000", "-"]


def test_latex_keeps_text_as_text_and_sets_numbers():
    row = (r"a_b \input{x} & 5%", "1.25e-7", "-0.03 to 0.27", "-")
    text = format_latex([TextTable("95% #1", ("Time, \u00b5s", "b", "c", "d"), [row])])
    assert r"\caption{95\% \#1" in text and r"$\mu$s" in text and "{lrrr}" in text
    cells = (r"a\_b \textbackslash{}input\{x\} \& 5\%", r"$1.25\cdot10^{-7}$", "$-$0.03 to 0.27")
    assert " & ".join(cells) + r" & -- \\" in text
