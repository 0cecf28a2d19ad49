"""What `--output` writes beside the stored rows: a CSV, the plots, and one page with it all."""

from __future__ import annotations

import base64
import re
from pathlib import Path

import jinja2

from satgrover import limits
from satgrover.study.comparison import Comparison
from satgrover.study.growth import SMALLEST_FITTED
from satgrover.study.plots import growth_plot, queries_plot, render
from satgrover.study.spreadsheet import format_csv
from satgrover.study.tables import growth_table, instance_tables, remarks
from satgrover.study.wording import duration, formulas
from satgrover.support.arguments import describe_bytes
from satgrover.support.files import cannot_write, write_whole
from satgrover.support.progress import report
from satgrover.support.text import printable

_BEFORE_POWER = re.compile(r"(.+?)(?:\^\((.*?)\)|$)")


def write_outputs(result: Comparison, folder: Path) -> None:
    """Write each file in full or leave it as it was."""
    report("writing the report")
    write_whole(folder / "instances.csv", format_csv(result))
    pictures = {}
    for name, plot in (("growth", growth_plot), ("queries", queries_plot)):
        figure = plot(result)
        for kind in ("png", "svg"):
            path = folder / f"{name}.{kind}"
            if figure is None:
                _remove_stale(path)
            else:
                pictures[name] = render(figure, kind)  # The page gets the last kind.
                write_whole(path, pictures[name])
    write_whole(folder / "report.html", _page(result, pictures))


def _remove_stale(path: Path) -> None:
    """An earlier batch's plot would pass for this one's."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def _page(result: Comparison, pictures: dict[str, bytes]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("satgrover.study", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        printable=printable,
        formulas=formulas,
        duration=duration,
        bytes=describe_bytes,
        split_powers=_BEFORE_POWER.findall,
    )
    lead, stop, rest = result.finding.partition(". ")
    return environment.get_template("report.html.j2").render(
        result=result,
        settings=result.settings,
        lead=lead + stop,
        rest=rest,
        pictures={name: base64.b64encode(svg).decode() for name, svg in pictures.items()},
        growth=growth_table(result),
        tables=instance_tables(result),
        remarks=remarks(result),
        smallest_fitted=SMALLEST_FITTED,
        miss=limits.DEFAULT_ERROR,
    )
