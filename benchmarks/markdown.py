"""Markdown tables that also line up as plain text."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> str:
    """The first `text_columns` columns are aligned left and the rest, being numbers, right."""
    lines = [[cell.replace("|", r"\|") for cell in line] for line in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["-" * (w - 1) + ("-" if i < text_columns else ":") for i, w in enumerate(widths)]

    def render(line: Sequence[str]) -> str:
        cells = (
            cell.ljust(widths[i]) if i < text_columns else cell.rjust(widths[i])
            for i, cell in enumerate(line)
        )
        return f"| {' | '.join(cells)} |"

    return "\n".join(map(render, [lines[0], rule, *lines[1:]]))


def number(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
