"""Keeps other sites out. A page elsewhere can make a user's browser send requests to loopback."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

#: Marks a request that showed the token, and so may know the server by any name.
HAS_TOKEN = "symbet.has_token"

# Any port will do, as a tunnel may change it. A rebound DNS name is still a foreign name.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none';"
    " frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class LoopbackOnly:
    """Refuses foreign requests, and confines what a page of ours may load."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_confined(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = _refusal(scope) if scope["type"] == "http" else None
        answer = PlainTextResponse(refusal, 403) if refusal else self._app
        await answer(scope, receive, send_confined)


def _refusal(scope: Scope) -> str | None:
    headers, has_token = Headers(scope=scope), scope.get(HAS_TOKEN, False)
    host = headers.get("host", "")
    if not (has_token or _LOOPBACK.fullmatch(host)):
        return "symbet answers only at 127.0.0.1 or localhost.\n"
    own = [f"http://{host}", *([f"https://{host}"] if has_token else [])]
    elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    followed_link = headers.get("sec-fetch-dest") == "document"
    if headers.get("origin", own[0]) not in own or (elsewhere and not followed_link):
        return "symbet answers no requests from other sites.\n"
    return None
