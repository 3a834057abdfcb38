"""Our Markdown as one HTML page that needs no other file, and prints a sheet at a time."""

import base64
import html
import re
from collections.abc import Sequence
from pathlib import Path

from markdown_it import MarkdownIt

_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; margin: 0 auto; max-width: 62em; padding: 0 1em; }
section { padding: 1em 0; }
section + section { border-top: 2px solid #999; }
h1 { font-size: 1.6em; } h2 { font-size: 1.25em; } h3 { font-size: 1.05em; }
h1, h2, h3 { margin: .7em 0 .3em; break-after: avoid; }
p, ul, pre, table { margin: .45em 0; }
pre { font-size: .9em; white-space: pre-wrap; break-inside: avoid; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
tr, .worked table { break-inside: avoid; }
th, td { border: 1px solid #bbb; padding: .1em .5em; overflow-wrap: break-word; }
td[style*=right] { white-space: nowrap; }
th { background: #f0f0f0; }
tr:has(td strong) { background: #ffd9d2; font-weight: bold; print-color-adjust: exact; }
sub { line-height: 0; }
@page { size: A4; margin: 12mm; }
@media print {
  body { font-size: 9.5pt; max-width: none; padding: 0; }
  section { padding: 0; }
  section + section { border: 0; break-before: page; }
  .worked { columns: 2; column-gap: 6mm; font-size: 7pt; line-height: 1.2; }
  .worked h1 { column-span: all; margin-top: 0; }
}
"""

_REPORT_STYLE = """
img { max-width: 100%; }
.wide { overflow-x: auto; }
details { margin: .45em 0; }
summary { cursor: pointer; color: #05508c; }
p, li, pre { overflow-wrap: anywhere; }
td { vertical-align: top; }
@media print { table { font-size: 7.5pt; } .wide { overflow: visible; } img { max-width: 80%; } }
"""

# The only raw HTML that our Markdown has. A summary holds no user's text.
_OUR_TAGS = re.compile(r"<br>|<details><summary>[^<>]*</summary>\n|</details>\n?")

# Our own symbols, such as X_A. In a user's name, `markdown.text` has escaped the underscore.
_OF_THE_ORIGIN = re.compile(r"(?<=\b[BLXYZ])_A(?![A-Za-z0-9_])")
_SUBSCRIPT_A = "\ue000"  # carries the subscript through the parser; `markdown.text` lets none pass
_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table")


def page(sheets: Sequence[str], language: str, dense: Sequence[str] = ()) -> str:
    """The `dense` sheets come last, and print in two columns. Raw HTML in them stays text."""
    sections = [f"<section>\n{_render(sheet)}</section>" for sheet in sheets]
    sections += [f'<section class="worked">\n{_render(sheet)}</section>' for sheet in dense]
    return _document("\n".join(sections), language, _STYLE)


def with_figures(markdown: str, folder: Path) -> str:
    """A report with its folded parts, and with the figures of its folder inside it."""
    parser = MarkdownIt("commonmark").enable("table")
    blocks = parser.parse(markdown)
    for token in (each for block in blocks for each in (block, *(block.children or []))):
        if token.type in ("html_block", "html_inline") and not _OUR_TAGS.fullmatch(token.content):
            token.content = html.escape(token.content)
        elif token.type == "image":
            figure = (folder / str(token.attrs["src"])).read_bytes()
            token.attrs["src"] = f"data:image/png;base64,{base64.b64encode(figure).decode()}"
    body = parser.renderer.render(blocks, parser.options, {})
    # On a narrow screen, a table scrolls by itself.
    body = body.replace("<table>", '<div class="wide"><table>')
    return _document(body.replace("</table>", "</table></div>"), "en", _STYLE + _REPORT_STYLE)


def _document(body: str, language: str, style: str) -> str:
    title = re.search("<h1>(.*?)</h1>", body)
    return (
        f'<!doctype html>\n<html lang="{html.escape(language)}">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title[1] if title else ''}</title>\n<style>{style}</style>\n{body}\n</html>\n"
    )


def _render(sheet: str) -> str:
    rendered: str = _PARSER.render(_OF_THE_ORIGIN.sub(_SUBSCRIPT_A, sheet))
    return rendered.replace(_SUBSCRIPT_A, "<sub>A</sub>")
