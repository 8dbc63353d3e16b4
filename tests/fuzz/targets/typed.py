"""Text that is no whole file: sizes, queries' parameters, genes' descriptions and web requests."""

import os
import re
from contextlib import suppress

from starlette.responses import PlainTextResponse

from symbet.algorithms.naming import consensus_names
from symbet.cli.questions import _assignments, _literal
from symbet.core.errors import InputError
from symbet.core.limits import parse_memory
from symbet.core.records import Groups
from symbet.queries.library import Parameter
from symbet.queries.library.asking import _PLAIN, _value, split_at_commas
from symbet.web.access import Access, Gate
from symbet.web.security import LoopbackOnly
from tests.fuzz.parser import Parser

TRACED = (
    *("symbet.core.limits", "symbet.cli.questions", "symbet.queries.library"),
    *("symbet.algorithms.naming", "symbet.web", "starlette"),
)

_PARAMETERS = ['stringency=4\ncount=20\nshare=0.5\ntext=a b\nin=p, q,r\nx={"a": [1, NaN, "b"]}']
_DESCRIPTIONS = [
    "MULTISPECIES: RecA [[Clostridium] x]\nhypothetical protein\nX OS=E OX=9\n# 3 # 20 # -1 # ID=1",
    '[gene=x] [protein=y] [a=b]\npep description:"y [Source:z]"\n[E. coli | 1.2] [RecA]',
]
_TOKEN = "made-up-token-0123"
_GATE = Gate(LoopbackOnly(PlainTextResponse("in")), Access(_TOKEN))
_REQUESTS = [
    f"/genes/a?x=1&token={_TOKEN}\nhost: lab\naccept: text/html\nx-forwarded-proto: https",
    f"/api\nhost: localhost:80\nauthorization: Bearer {_TOKEN}\norigin: http://localhost:80",
    f"/\nhost: [::1]\ncookie: a=b; {_GATE._cookie}={_TOKEN}\nsec-fetch-site: cross-site\n"
    "sec-fetch-dest: document",
]


def as_argument(path):
    return os.fsdecode(path.read_bytes())


def read_parameters(path):
    values = _assignments(as_argument(path).split("\n"))
    for key, text in values.items():
        _literal(text)
        split_at_commas(text, {"p", "q,r"})
        if key in _PLAIN:
            _value(None, Parameter(key, key, "", required=True), text)


def read_descriptions(path):
    lines = path.read_text(errors="replace").split("\n")
    [name] = consensus_names(Groups.from_lists([range(len(lines))]), lines)
    assert name


def read_request(path):
    """Read an address and then headers, as the HTTP server hands them on."""
    address, *lines = path.read_bytes().split(b"\n")
    if not re.fullmatch(rb"[!-~]+", address):
        raise InputError("The HTTP server refuses this address.")
    raw_path, _, query = address.partition(b"?")
    headers = [(name.lower(), value) for name, _, value in (x.partition(b": ") for x in lines)]
    scope = {"type": "http", "method": "GET", "raw_path": raw_path, "query_string": query}
    sent = []

    async def send(message):
        sent.append(message)

    with suppress(StopIteration):
        _GATE(scope | {"headers": headers}, None, send).send(None)
    if sent[0]["status"] == 403:
        raise InputError(sent[1]["body"].decode())
    assert re.match(rb"/(?![/\\])", dict(sent[0]["headers"]).get(b"location", b"/"))


PARSERS = {
    "memory": Parser(lambda path: parse_memory(as_argument(path)), ["1.5 GiB", "800m", "9" * 12]),
    "parameters": Parser(read_parameters, _PARAMETERS),
    "descriptions": Parser(read_descriptions, _DESCRIPTIONS),
    "request": Parser(read_request, _REQUESTS),
}
