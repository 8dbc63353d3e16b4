"""What the XML formats share."""

from html import escape

from symbet.core.delimited import one_line

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def escaped(text: str) -> str:
    """Make text fit for an element or an attribute. XML has no spelling for control characters."""
    return escape(one_line(text))
