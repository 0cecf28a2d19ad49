"""Writes the formulas in this folder: `python instances/make.py`. PySAT counts their models."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from pathlib import Path

from pysat.solvers import Glucose4

import satgrover as sg

Clauses = list[list[int]]


def exactly_one(variables: Sequence[int]) -> Clauses:
    return [list(variables), *([-a, -b] for a, b in combinations(variables, 2))]


def colouring(vertices: int, edges: Sequence[tuple[int, int]], colours: int) -> Clauses:
    choices = [[colours * v + c + 1 for c in range(colours)] for v in range(vertices)]
    apart = [[-choices[u][c], -choices[v][c]] for u, v in edges for c in range(colours)]
    return [clause for choice in choices for clause in exactly_one(choice)] + apart


def pigeons(count: int) -> Clauses:
    return colouring(count, list(combinations(range(count), 2)), count - 1)


def queens(size: int) -> Clauses:
    squares = list(product(range(size), repeat=2))
    rows = [[size * row + column + 1 for column in range(size)] for row in range(size)]
    return rows + [
        [-rows[r][c], -rows[s][d]]
        for (r, c), (s, d) in combinations(squares, 2)
        if r == s or c == d or abs(r - s) == abs(c - d)
    ]


def sudoku(grid: str) -> Clauses:
    def is_not(cell: int, digit: int) -> list[int]:
        return [(2 * cell + bit + 1) * (-1 if digit >> 1 - bit & 1 else 1) for bit in (0, 1)]

    def places(cell: int) -> set[tuple[str, int]]:
        return {("row", cell // 4), ("column", cell % 4), ("box", cell // 8 * 2 + cell % 4 // 2)}

    pairs = [(a, b) for a, b in combinations(range(16), 2) if places(a) & places(b)]
    given = [(cell, int(digit) - 1) for cell, digit in enumerate(grid) if digit != "."]
    clues = [[-literal] for cell, digit in given for literal in is_not(cell, digit)]
    return clues + [is_not(a, digit) + is_not(b, digit) for a, b in pairs for digit in range(4)]


def factoring(target: int, bits: int) -> Clauses:
    """A shift-and-add multiplier, Tseitin-encoded, with its output fixed."""
    clauses: Clauses = []
    numbers = iter(range(2 * bits + 1, 10_000))

    def both(a: int, b: int) -> int:
        out = next(numbers)
        clauses.extend([[-out, a], [-out, b], [out, -a, -b]])
        return out

    def differ(a: int, b: int) -> int:
        out = next(numbers)
        clauses.extend([[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]])
        return out

    columns: list[list[int]] = [[] for _ in range(4 * bits)]
    for i, j in product(range(bits), repeat=2):
        columns[i + j].append(both(i + 1, bits + j + 1))
    for place, column in enumerate(columns[: 2 * bits]):
        while len(column) > 1:
            a, b = column.pop(), column.pop()
            column.append(differ(a, b))
            columns[place + 1].append(both(a, b))
        clauses.append([column[0] if target >> place & 1 else -column[0]])
    return clauses + [[-carry] for carry in columns[2 * bits]]


def formulas() -> Iterator[tuple[str, str, sg.Formula]]:
    australia = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, 4), (2, 5), (3, 4), (4, 5)]
    stories: list[tuple[str, str, Clauses]] = [
        ("tiny", "Three of the four clauses on two variables.", [[1, 2], [-1, 2], [1, -2]]),
        (
            "contradiction",
            "All four clauses on two variables.",
            [[1, 2], [-1, 2], [1, -2], [-1, -2]],
        ),
        (
            "party",
            "Whom of guests 1-4 to invite: 1 or 2; 1 only with 3; never 2 with 3; 4 exactly if 2.",
            [[1, 2], [-1, 3], [-2, -3], [-4, 2], [4, -2]],
        ),
        (
            "colouring",
            "Colour the mainland of Australia with 3 colours so that neighbours differ.\n"
            "Variable 3r + c + 1: region r (WA, NT, SA, QLD, NSW, VIC from 0) has colour c (0-2).",
            colouring(6, australia, 3),
        ),
        (
            "pigeons",
            "Four pigeons in three holes, one a hole. Variable 3p + h + 1: pigeon p is in hole h.",
            pigeons(4),
        ),
        ("queens", "Five queens on a 5x5 board. Variable 5r + c + 1: row r, column c.", queens(5)),
        (
            "sudoku",
            "The 4x4 sudoku 1... / ..2. / .3.. / ...4, row by row.\n"
            "Variables 2i + 1 and 2i + 2 are the high and low bit of cell i's digit minus one.",
            sudoku("1.....2..3.....4"),
        ),
        (
            "factoring",
            "x * y = 35 on a 3-bit multiplier circuit. Variables 1-3 are x and 4-6 are y, low bit\n"
            "first. The others are gates, which --reduce recovers.",
            factoring(35, 3),
        ),
    ]
    for name, story, clauses in stories:
        yield name, story, sg.Formula(clauses)
    for name, variables, count, seed in [
        ("random_10", 10, 43, 1),
        ("random_20", 20, 91, 1),
        ("random_20_unsat", 20, 91, 2),
        ("random_50", 50, 218, 3),
    ]:
        recipe = f"satgrover generate --variables {variables} --clauses {count} --seed {seed}"
        yield name, f"Random 3-SAT: {recipe}", sg.random_ksat(variables, count, seed=seed)


def texts() -> dict[str, str]:
    files = {}
    for name, story, formula in formulas():
        with Glucose4(bootstrap_with=formula.clauses) as solver:
            models = sum(1 for _ in solver.enum_models())
        comments = [story, "Made by instances/make.py.", f"Solutions: {models}"]
        files[f"{name}.cnf"] = sg.format_dimacs(formula, comments)
    return files


if __name__ == "__main__":
    for file, text in texts().items():
        Path(__file__).with_name(file).write_text(text)
