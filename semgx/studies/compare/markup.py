"""Tables as Markdown and as LaTeX. Whatever a cell holds stays text."""

import re
from collections.abc import Sequence

from semgx.reporting.tables import Table

# An underscore inside a word is plain text already.
MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<>|&~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)")
LATEX_SIGNS = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a row's end they would be its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "°": r"\textdegree{}",
        "²": r"\textsuperscript{2}",
        "·": r"\textperiodcentered{}",
        "±": r"$\pm$",
        "–": r"\textendash{}",
    }
)


def markdown_text(text: str) -> str:
    return MARKDOWN_MARKS.sub(r"\\\g<0>", text)


def latex_text(text: str) -> str:
    escaped = re.sub(r"-(?=-)", "-{}", text.translate(LATEX_SIGNS))
    return re.sub(r"(?<!\S)-(?=\d)", "$-$", escaped)


def markdown(table: Table) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(map(markdown_text, cells)) + " |"

    rule = "| :-- |" + " --: |" * (len(table.header) - 1)
    lines = [line(table.header), rule, *map(line, table.rows)]
    return "\n".join([f"### {markdown_text(table.title)}", "", *lines, ""])


def latex(table: Table) -> str:
    """A `table` float, with the rules of the booktabs package."""

    def line(cells: Sequence[str]) -> str:
        return "    " + " & ".join(map(latex_text, cells)) + r" \\"

    lines = [
        r"\begin{table}",
        r"  \centering",
        rf"  \caption{{{latex_text(table.title)}}}",
        rf"  \begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}",
        *(r"    \toprule", line(table.header), r"    \midrule"),
        *map(line, table.rows),
        *(r"    \bottomrule", r"  \end{tabular}", r"\end{table}", ""),
    ]
    return "\n".join(lines)
