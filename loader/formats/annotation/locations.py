"""Locations as GenBank and EMBL write them, such as ``complement(join(1..9,20..>31))``."""

import re

from symbet.loader.formats.annotation.coding import Segment

_TOKEN = re.compile(r"(\w+)\(|(\))|(?:([\w.]+):)?<?(\d{1,12})(?:\.\.>?(\d{1,12}))?|,|>")


def parse_location(text: str, contig: str) -> list[Segment]:
    """Return the segments in reading order, or none if the text is no location."""
    if _TOKEN.sub("", text):
        return []
    opened: list[tuple[str, list[Segment]]] = [("", [])]
    for operator, closing, remote, start, end in _TOKEN.findall(text):
        if operator:
            opened.append((operator, []))
        elif start:
            opened[-1][1].append(Segment(remote or contig, int(start), int(end or start), 1))
        elif closing and len(opened) > 1:
            operator, inner = opened.pop()
            if operator == "complement":
                inner = [segment._replace(strand=-segment.strand) for segment in inner[::-1]]
            opened[-1][1].extend(inner)
    return opened[0][1] if len(opened) == 1 else []


def lacks_start(text: str, segments: list[Segment]) -> bool:
    """Tell whether a location marks its first codon as missing."""
    return bool(segments) and ("<" if segments[0].strand > 0 else ">") in text
