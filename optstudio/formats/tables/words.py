"""What the words in headers and titles mean, in English and German."""

import re
import unicodedata

_MEANINGS = {
    "name": "name names id nr no nummer label site sites place city town location customer "
    "ort standort stadt kunde bezeichnung punkt point",
    "x": "x xcoord xcoordinate xkoordinate xwert xpos xposition xachse east easting rechtswert "
    "ost lon lng long longitude langengrad laengengrad",
    "y": "y ycoord ycoordinate ykoordinate ywert ypos yposition yachse north northing hochwert "
    "nord lat latitude breitengrad",
    "weight": "weight weights w gewicht gewichte gewichtung population einwohner",
    "supply": "supply supplies capacity stock available angebot vorrat kapazitat kapazitaet",
    "demand": "demand demands required bedarf nachfrage",
    "total": "total totals sum grandtotal summe gesamt insgesamt gesamtsumme",
    "game": "payoff payoffs game auszahlung auszahlungen auszahlungsmatrix spiel",
    "profit": "profit profits gewinn gewinne",
    "assignment": "assignment zuordnung zuordnungsproblem",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}


def folded(text: str) -> str:
    """Lower-case letters and digits only, without a unit in brackets."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]| in \w+$", "", text[:200].lower())
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare)))


def meaning(text: str) -> str:
    return _WORDS.get(folded(text), "")
