"""Each genome's positions and DNA, as files in the project's folder.

A file is named by the digest of its content, which the genome's node holds. It is written before
the update that names it commits, and deleted only after one that no longer does. So whichever
state a crash leaves finds all its files.
"""

import zlib
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.files import replacing
from symbet.core.positions import CodingDna, Positions, digest_of
from symbet.core.records import Proteome

GENE_FOLDER = "genes"
#: The files that a backup takes.
GENE_FILES = (f"{GENE_FOLDER}/*.positions", f"{GENE_FOLDER}/*.dna")


class GeneFiles:
    def __init__(self, project: Path) -> None:
        self.folder = project / GENE_FOLDER

    def write(self, proteome: Proteome) -> None:
        """Write what a genome has, unless it is there whole."""
        if (positions := proteome.positions) and self.positions(positions.digest) is None:
            self._write(f"{positions.digest}.positions", zlib.compress(positions.to_bytes(), 1))
        if (dna := proteome.dna) and isinstance(dna.packed, bytes) and not self.has_dna(dna.digest):
            self._write(f"{dna.digest}.dna", dna.packed)

    def positions(self, digest: str) -> Positions | None:
        """Return the positions of this digest, or None if their file is lost or damaged."""
        content = self._read(digest, "positions", zlib.decompress)
        return Positions.from_bytes(content) if content else None

    def dna(self, digest: str, genome: str) -> CodingDna:
        """Return DNA whose file is read whenever it is unpacked."""
        return CodingDna(digest, partial(self._packed_dna, digest, genome))

    def has_dna(self, digest: str) -> bool:
        return self._read(digest, "dna") is not None

    def keep_only(self, proteomes: Iterable[Proteome]) -> None:
        used = {part.digest for p in proteomes for part in (p.positions, p.dna) if part}
        for path in self.folder.glob("*"):
            if path.suffix in (".positions", ".dna", ".part") and path.stem not in used:
                path.unlink(missing_ok=True)

    def _packed_dna(self, digest: str, genome: str) -> bytes:
        if (packed := self._read(digest, "dna")) is None:
            raise InputError(
                f"the file with the DNA of {genome} is lost or damaged. Restore a backup, or give "
                "the genome's annotation to `symbet add --positions` again.",
                self.folder / f"{digest}.dna",
            )
        return packed

    def _read(
        self, digest: str, kind: str, unpack: Callable[[bytes], bytes] = bytes
    ) -> bytes | None:
        try:
            content = unpack((self.folder / f"{digest}.{kind}").read_bytes())
        except (FileNotFoundError, zlib.error):
            return None
        return content if digest_of(content) == digest else None

    def _write(self, name: str, content: bytes) -> None:
        self.folder.mkdir(exist_ok=True)
        with replacing(self.folder / name) as draft:
            draft.write_bytes(content)
