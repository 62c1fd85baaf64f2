"""The benchmarks' output, as Markdown tables."""

from collections.abc import Iterable

MB = 1e6


def print_table(rows: Iterable[dict[str, str]]) -> None:
    """Print each row as it comes, under the first one's keys."""
    for number, row in enumerate(rows):
        for cells in [row.values()] if number else [row, ["---"] * len(row), row.values()]:
            print("| " + " | ".join(cells) + " |", flush=True)
    print()


def verdict(ratio: float, target: float) -> str:
    return f"{target} ({'met' if ratio >= target else 'MISSED'})"
