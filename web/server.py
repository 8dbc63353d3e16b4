"""Running the browser."""

import errno
import ipaddress
import socket
from contextlib import suppress

import uvicorn
from fastapi import FastAPI

from symbet.core.errors import InputError
from symbet.web.access import Access, Gate


def listen(port: int, host: str | None = None) -> socket.socket:
    """Take a port, or any free one for 0, by default on loopback. Clients may connect at once."""
    name = (host or "127.0.0.1").strip("[]")
    family = socket.AF_INET6 if ":" in name else socket.AF_INET
    try:
        listener = socket.create_server((name, port), family=family, backlog=256)
    except (OSError, TypeError) as error:
        if (number := getattr(error, "errno", None)) not in (errno.EADDRINUSE, errno.EACCES):
            raise InputError(
                f"{name} is no address of this machine. --host 0.0.0.0 takes all of them."
            ) from error
        cause = "is in use" if number == errno.EADDRINUSE else "may not be used by this user"
        raise InputError(
            f"Port {port} {cause}. Choose another with --port, or any free one with --port 0."
        ) from error
    # Connections inherit this. Without it a body waits 40 ms for its headers' acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def origin(listener: socket.socket) -> str:
    """Return the start of the URLs by which a listener is reached."""
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def is_on_network(listener: socket.socket) -> bool:
    return not ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def serve(app: FastAPI, listener: socket.socket, access: Access) -> None:
    """Answer requests until Ctrl-C. None is logged, as its address may hold the token."""
    config = uvicorn.Config(
        Gate(app, access),
        log_level="warning",
        access_log=False,
        ws="none",
        lifespan="off",
        proxy_headers=False,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
