"""Who gets in: the user who started the server, and whoever has its token."""

import hmac
import os
import re
import secrets
from dataclasses import dataclass, field
from typing import Self

from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from symbet.core.errors import InputError
from symbet.web.security import HAS_TOKEN
from symbet.web.socket_owner import owner_of, tells_owners

_TOKEN = re.compile(r"[\w.~-]{16,}", re.ASCII)
_NO_TOKEN = "This project needs its token. Open the whole address that `symbet serve` printed.\n"
_NOT_THE_OWNER = (
    "symbet answers only the user who started it. To let others in, that user runs"
    " `symbet serve --host ADDRESS` and passes on the address that it prints.\n"
)


@dataclass(frozen=True)
class Access:
    """The rule of one server.

    Attributes:
        owner: The user ID that needs no token, if any.
        chosen: Whether the user gave the token, which then need not be printed.
    """

    token: str = field(repr=False)
    owner: int | None = None
    chosen: bool = False

    @classmethod
    def of_server(cls, shared: bool) -> Self:
        """Make the rule. A shared server has no owner, whose proxy would let everyone in."""
        token = os.environ.get("SYMBET_TOKEN")
        if token and not _TOKEN.fullmatch(token):
            raise InputError(
                "SYMBET_TOKEN must be 16 or more letters, digits, or any of - _ . ~, such as"
                " `openssl rand -hex 16` prints."
            )
        owner = os.geteuid() if not shared and tells_owners() else None
        return cls(token or secrets.token_urlsafe(24), owner, bool(token))

    def address(self, origin: str) -> str:
        needed = self.owner is None and not self.chosen
        return f"{origin}/?token={self.token}" if needed else f"{origin}/"


class Gate:
    """Passes on the requests that an `Access` allows, without their token."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access
        # A browser keeps cookies by host and not by port, so each server needs a name of its own.
        self._cookie = "symbet-" + hmac.digest(access.token.encode(), b"name", "sha256")[:4].hex()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        in_address = self._is_token(request.query_params.get("token", ""))
        kept = [part for part in scope["query_string"].split(b"&") if part[:6] != b"token="]
        has_token = in_address or self._carries_token(request)
        scope = {**scope, "query_string": b"&".join(kept), HAS_TOKEN: has_token}
        answer: ASGIApp = self._app
        if in_address and scope["method"] == "GET" and _is_browser(request):
            answer = self._into_cookie(HTTPConnection(scope))
        elif not (has_token or self._is_owner(scope)):
            refusal = _NO_TOKEN if self._access.owner is None else _NOT_THE_OWNER
            answer = PlainTextResponse(refusal, 403, {"Cache-Control": "no-store"})
        await answer(scope, receive, send)

    def _is_token(self, text: str) -> bool:
        return hmac.compare_digest(text.encode(errors="replace"), self._access.token.encode())

    def _carries_token(self, request: HTTPConnection) -> bool:
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        in_header = scheme.lower() == "bearer" and self._is_token(bearer)
        return in_header or self._is_token(request.cookies.get(self._cookie, ""))

    def _is_owner(self, scope: Scope) -> bool:
        if self._access.owner is None or not scope.get("client"):
            return False
        return owner_of(scope["client"], scope["server"]) == self._access.owner

    def _into_cookie(self, request: HTTPConnection) -> Response:
        """Lead to the same page without the token, so that no bookmark or copied link holds it."""
        # Two slashes would begin the name of another host.
        path = "/" + request.scope["raw_path"].decode("latin-1").lstrip("/\\")
        query = request.scope["query_string"].decode("latin-1")
        headers = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
        response = RedirectResponse(f"{path}?{query}" if query else path, 303, headers)
        behind_tls = request.headers.get("x-forwarded-proto") == "https"
        response.set_cookie(self._cookie, self._access.token, secure=behind_tls, httponly=True)
        return response


def _is_browser(request: HTTPConnection) -> bool:
    """Tell a browser from a script, which may follow no redirection and keep no cookie."""
    return "text/html" in request.headers.get("accept", "")
