"""The trades between speed and sensitivity."""

from typing import NamedTuple

#: Nine positions each. Few of a shape's seeds overlap those of another, or its own when shifted.
SHAPES = (
    "11101101111",
    "1101100101111",
    "111010001101011",
    "11001010011001101",
    "110100110000101101",
    "1111001010111",
    "10110001001010111",
    "1100011010001001011",
    "1111110111",
    "101011100100111",
    "11010000110101011",
    "1110000100011001101",
)

#: The most residues of a short protein.
SHORT = 250


class Preset(NamedTuple):
    """How hard the search looks.

    Attributes:
        shapes: How many of `SHAPES` give seeds.
        short_shapes: How many do between two short proteins, which have fewer chances to match.
        identities: The identical residues that the window around a seed match needs.
        window_score: The ungapped score, in halves, that such a window needs.
        partners: How many of each gene's most promising partners in a genome are aligned.
        margin: The diagonals aligned on each side of those that hold such windows.
    """

    shapes: int
    short_shapes: int
    identities: int
    window_score: int
    partners: int
    margin: int


SEEDED_PRESETS = {
    "fast": Preset(2, 2, identities=13, window_score=90, partners=2, margin=20),
    "default": Preset(5, 12, identities=12, window_score=84, partners=3, margin=28),
    "sensitive": Preset(12, 12, identities=11, window_score=72, partners=6, margin=60),
}
