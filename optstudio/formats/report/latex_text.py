"""Any text as LaTeX that prints it literally, under pdfLaTeX and without special packages."""

import re
import unicodedata
from html.parser import HTMLParser

_TEXT = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*`'"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\textquotedbl{}",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    "\u00a0": "~",
    "\u200a": r"\,",
    "\u2009": r"\,",
    "\t": " ",
}
_MATH_NAMES = (
    "≤leq ≥geq ≠neq ≈approx ±pm ×times ·cdot ⋅cdot ÷div ∞infty ∇nabla ∂partial ∈in ∉notin →to "
    "←leftarrow ↔leftrightarrow ⇒Rightarrow ⇔Leftrightarrow ↑uparrow ↓downarrow ↦mapsto ∑sum "
    "∏prod √surd ∘circ ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ⊥perp ∥parallel ‖Vert ⌊lfloor "
    "⌋rfloor ⌈lceil ⌉rceil ⟨langle ⟩rangle ℓell ∀forall ∃exists ≡equiv ∝propto ✓checkmark "
    "✗times ≻succ ⪰succeq ≽succeq ≪ll ≫gg •bullet ∗ast ★star ∠angle ⊤top ∖setminus ϕphi"
)
_MATH = {
    **{entry[0]: f"\\{entry[1:]}" for entry in _MATH_NAMES.split()},
    "−": "-",
    "<": "<",
    ">": ">",
    "|": "|",
    "′": "{}'",
    "″": "{}''",
    "°": r"{}^\circ",
    "ℝ": r"\mathbb{R}",
    "ℤ": r"\mathbb{Z}",
    "ℕ": r"\mathbb{N}",
    "½": r"\frac12",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "φ": r"\varphi",
    "ε": r"\varepsilon",
    "µ": r"\mu",
}
_GREEK = "αβγδζηθικμνξπρστυχψωΓΔΘΞΠΣΦΨΩ"
_ACCENTS = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde", "\u0307": "dot"}
_SCRIPTS = {"<super>": "textsuperscript", "<sub>": "textsubscript"}
_OPENERS = {
    "i": r"\textit{",
    "b": r"\textbf{",
    "sub": r"\textsubscript{",
    "sup": r"\textsuperscript{",
}
_LETTERS_WITHOUT_T1 = "ĦħĸĿŀŉŦŧſ"


def latex_text(text: str) -> str:
    pieces = re.findall(r"(?s).[\u0300-\u036f]*", unicodedata.normalize("NFC", text))
    return "".join(map(_character, pieces)).replace("$$", "${}$")


def _character(piece: str) -> str:
    first, accents = piece[0], piece[1:]
    if accents:
        accent = _ACCENTS.get(accents[0])
        return f"$\\{accent}{{\\mbox{{{_character(first)}}}}}$" if accent else _character(first)
    if first in _TEXT or first in _MATH:
        return _TEXT.get(first) or f"${_MATH[first]}$"
    if first in _GREEK:
        name = unicodedata.name(first).split()[-1]
        return f"$\\{name.capitalize() if first.isupper() else name.lower()}$"
    is_latin = first.isalpha() and 0xC0 <= ord(first) < 0x17F and first not in _LETTERS_WITHOUT_T1
    if " " <= first <= "~" or is_latin:
        return first
    kind, plain = (
        unicodedata.decomposition(first).partition(" ")[0],
        unicodedata.normalize("NFKD", first),
    )
    if kind in _SCRIPTS:
        return f"\\{_SCRIPTS[kind]}{{{''.join(map(_character, plain))}}}"
    if plain != first:
        return (
            latex_text(plain) if unicodedata.normalize("NFC", plain) != first else _character(plain)
        )
    return " " if first.isspace() else f"{{[}}U+{ord(first):04X}{{]}}"


class _Formulas(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._closers: list[str] = []
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        opener, closer = (_OPENERS[tag], "}") if tag in _OPENERS else ("", "")
        if tag == "span" and "overline" in str(attrs):
            opener, closer = r"$\overline{\mbox{", "}}$"
        elif tag == "table":
            opener, closer = "\\begin{tabular}[t]{r@{ }*{60}{l}}\n", "\\end{tabular}\n"
        elif tag == "tr":
            self._cells, closer = 0, " \\\\\n"
        elif tag in ("td", "th"):
            opener, self._cells = " & " * bool(self._cells), self._cells + 1
        elif tag in ("p", "div"):
            closer = "\\par\n"
        elif tag in ("br", "hr"):
            self.parts.append(" ")
            return
        self.parts.append(opener)
        self._closers.append(closer)

    def handle_endtag(self, tag: str) -> None:
        if self._closers and tag not in ("br", "hr"):
            self.parts.append(self._closers.pop())

    def handle_data(self, data: str) -> None:
        self.parts.append(latex_text(data))


def latex_formulas(html: str) -> str:
    """A dialect's typeset preview."""
    parser = _Formulas()
    parser.feed(html)
    return "".join(parser.parts).replace("$$", "${}$")
