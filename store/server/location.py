"""Where a server's folder lies: in the project, or on a local disk behind a link."""

import os
import shutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from symbet.core.errors import InputError
from symbet.core.files import replacing
from symbet.core.progress import Reporter

_VARIABLE = "SYMBET_DATABASE_DIR"
#: In a folder that symbet made for a link, this file names the link.
_LINKED_FROM = "linked-from"
_NETWORKED = {
    *("nfs", "nfs4", "cifs", "smb3", "smbfs", "afs", "9p", "sshfs"),
    *("beegfs", "ceph", "ceph-fuse", "glusterfs", "gpfs", "lustre", "panfs", "wekafs"),
}


def make_folder(place: Path) -> None:
    """See that ``place`` is a folder, or a link to one where the user wants databases."""
    check_link(place)
    if place.exists():
        return
    if parent := os.environ.get(_VARIABLE):
        folder = _new_folder(Path(parent), place)
        try:
            place.symlink_to(folder)
        except FileExistsError:  # Another process was quicker.
            shutil.rmtree(folder)
    else:
        place.mkdir(0o700, exist_ok=True)


def check_link(place: Path) -> None:
    """Refuse a link that leads nowhere, or to the database of the project that was copied."""
    if not place.is_symlink():
        return
    if not place.exists():
        raise InputError(
            f"This project's database is in {place.readlink()}, which {socket.gethostname()} does"
            " not have. Work on the machine that has it. If it is lost, use `symbet db restore"
            f" --force`, or delete the link {place} and run the same `symbet build` again."
        )
    owner = _owner(place)
    if owner is None or _is_same_link(owner, place):
        return
    if owner.exists() and owner.samefile(place):
        raise InputError(
            f"{place.parent} is a copy that still links to the database of {owner.parent}."
            " Copy a project with `cp -rL`, or with `symbet db backup` and `symbet db restore`."
        )
    _set_owner(place, place)  # The project has moved.


@contextmanager
def replacing_folder(place: Path, new: Path) -> Iterator[None]:
    """Span the move of ``new`` to ``place``, so that the database stays on the disk it was on."""
    owner = _owner(place) if place.is_symlink() else None
    if place.is_symlink() and (not place.exists() or (owner and not _is_same_link(owner, place))):
        place.unlink()  # What it leads to is lost, or may be another project's.
    make_folder(place)
    old = place.resolve() if place.is_symlink() else None
    if old:
        folder = _new_folder(old.parent, place)
        shutil.copytree(new, folder, dirs_exist_ok=True)
        shutil.rmtree(new)
        new.symlink_to(folder)
    yield
    if old and _owner(old):
        shutil.rmtree(old, ignore_errors=True)


def warn_if_networked(folder: Path, reporter: Reporter) -> None:
    mounts = [m for m in psutil.disk_partitions(all=True) if folder.is_relative_to(m.mountpoint)]
    # Of several mounts on one point, the last is on top.
    innermost = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    if innermost and (kind := innermost.fstype.removeprefix("fuse.")) in _NETWORKED:
        reporter.warn(
            f"{folder} is on a networked disk ({kind}), where Neo4j is slow and a crash can damage"
            f" its database. For a new project, set {_VARIABLE} to a folder on a local"
            " disk. For this one, run `symbet db stop`, move that folder there and link to it."
        )


def _new_folder(parent: Path, place: Path) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=f"{place.parent.name}-", dir=parent.resolve()))
    _set_owner(folder, place)
    return folder


def _owner(folder: Path) -> Path | None:
    note = folder / _LINKED_FROM
    return Path(os.fsdecode(note.read_bytes())) if note.exists() else None


def _set_owner(folder: Path, place: Path) -> None:
    with replacing(folder / _LINKED_FROM) as draft:
        draft.write_bytes(os.fsencode(place))


def _is_same_link(one: Path, other: Path) -> bool:
    return one.parent.exists() and one.parent.samefile(other.parent)
