"""A plan in a notebook."""

from html import escape


def plan_as_html(before: str, rows: list[list[str]], after: str) -> str:
    """The first row has the headings, and a later one may lack its last cells."""
    width = len(rows[0])

    def row(cells: list[str], tag: str) -> str:
        padded = cells + [""] * (width - len(cells))
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in padded) + "</tr>"

    body = "".join(row(cells, "td") for cells in rows[1:])
    return (
        f"<pre>{escape(before)}</pre>"
        f"<table><thead>{row(rows[0], 'th')}</thead><tbody>{body}</tbody></table>"
        f"<pre>{escape(after)}</pre>"
    )
