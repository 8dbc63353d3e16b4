"""Running the browser on loopback."""

import errno
import socket
from contextlib import suppress

import uvicorn
from fastapi import FastAPI

from symbet.core.errors import InputError


def listen(port: int) -> socket.socket:
    """Take a port on loopback, or any free one for 0. Clients may connect from now on."""
    try:
        listener = socket.create_server(("127.0.0.1", port), backlog=256)
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "may not be used by this user"
        raise InputError(
            f"Port {port} {cause}. Choose another with --port, or any free one with --port 0."
        ) from error
    # Connections inherit this. Without it a body waits 40 ms for its headers' acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(app: FastAPI, listener: socket.socket) -> None:
    """Answer requests until Ctrl-C."""
    config = uvicorn.Config(
        app, log_level="warning", ws="none", lifespan="off", proxy_headers=False
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
