"""Which user of this machine is at the other end of a TCP connection. Linux alone tells."""

import os
import platform
import socket
import struct
from contextlib import suppress
from pathlib import Path

Endpoint = tuple[str, int]

#: An IPv6 socket can connect to an IPv4 address, which it then holds after this prefix.
_TABLES = {Path("/proc/net/tcp"): b"", Path("/proc/net/tcp6"): bytes(10) + b"\xff\xff"}
#: The kernel writes a table in parts, and can pass over a line while other sockets come and go.
_READINGS = 3


def owner_of(client: Endpoint, server: Endpoint) -> int | None:
    """Return the user ID of an IPv4 connection's client, or None if it is gone or elsewhere."""
    for table, prefix in [*_TABLES.items()] * _READINGS:
        ends = f" {_spelled(client, prefix)} {_spelled(server, prefix)} "
        with suppress(OSError), table.open() as lines:
            for line in lines:
                if ends in line:
                    user, _, inode = line.split()[7:10]
                    if inode != "0":  # A socket that has been closed is listed as root's.
                        return int(user)
    return None


def tells_owners() -> bool:
    """Try it out. Under WSL a browser runs on Windows, and no socket of the user's is seen."""
    if "microsoft" in platform.release().lower():
        return False
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        socket.create_connection(server.getsockname()) as client,
    ):
        return owner_of(client.getsockname(), server.getsockname()) == os.geteuid()


def _spelled(endpoint: Endpoint, prefix: bytes) -> str:
    words = struct.iter_unpack("=I", prefix + socket.inet_aton(endpoint[0]))
    return "".join(f"{word:08X}" for (word,) in words) + f":{endpoint[1]:04X}"
