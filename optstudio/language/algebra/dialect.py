"""Algebra is the dialect of every text that no other dialect recognises."""

from optstudio.language.algebra.assemble import parse_program
from optstudio.language.algebra.statement_parser import ASSIGNMENTS, DOMAINS
from optstudio.language.algebra.tokens import SENSES
from optstudio.language.algebra.typeset import typeset
from optstudio.language.dialects import DIALECTS, Dialect

DIALECTS.add(
    Dialect(
        name="algebra",
        recognises=lambda word, text: True,
        parse=parse_program,
        typeset=typeset,
        keywords=(
            *(*SENSES, *DOMAINS, *ASSIGNMENTS, "for", "in", "fit", "data"),
            *("subject to", "such that", "s.t.", "st", "u.d.N.", "s.d."),
        ),
    )
)
