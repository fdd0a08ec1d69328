"""Checks answers with the tools that users feed them to: KaTeX, an XML parser and Typst."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

_KATEX = """
const katex = require(process.argv[1]);
const formulas = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(formulas.filter((latex) => {
  try { katex.renderToString(latex, { displayMode: true, strict: "error" }); } catch { return true;
  }
})));
"""


def refused_by_katex(formulas: Sequence[str], katex: Path) -> list[str]:
    """``katex`` is the folder of the npm package."""
    command = ["node", "-e", _KATEX, str(katex.resolve())]
    return json.loads(subprocess.check_output(command, input=json.dumps(formulas).encode()))


def ill_formed(documents: Sequence[str]) -> list[str]:
    bad = []
    for document in documents:
        try:
            ElementTree.fromstring(document)
        except ElementTree.ParseError:
            bad.append(document)
    return bad


def refused_by_typst(formulas: Sequence[str], form: str = "$ {} $") -> list[str]:
    """All are compiled together, and a batch that fails is halved until the culprits are found."""
    import typst

    try:
        source = "\n\n".join(map(form.format, formulas))
        typst.compile(source.encode(), ignore_system_fonts=True)
    except typst.TypstError:
        if len(formulas) == 1:
            return list(formulas)
        half = len(formulas) // 2
        return refused_by_typst(formulas[:half], form) + refused_by_typst(formulas[half:], form)
    return []


def printed_by_pdflatex(document: str, folder: Path) -> str:
    """The text that pdfLaTeX prints, by pdftotext. Raises ``ValueError`` with its first error."""
    (folder / "page.tex").write_text(document, encoding="utf-8")
    command = [
        "pdflatex",
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "page.tex",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ValueError(done.stdout[done.stdout.find("\n!") :][:600])
    return subprocess.check_output(["pdftotext", "-layout", "page.pdf", "-"], cwd=folder, text=True)
