"""What an annotation knows of genes besides their proteins: where they lie, and their DNA."""

import hashlib
import json
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Positions:
    """One row for each gene of a proteome or a catalog, in its order.

    Attributes:
        contig_names: In a proteome they are sorted. In a catalog each genome's follow the last's,
            so a name may repeat, but two genomes never share a contig's number.
        contig: Each gene's place in ``contig_names``, or -1 where its position is unknown.
        start: Its lowest base, counted from 1, or 0 where unknown.
        end: Its highest base. A gene across the origin of a circle ends past the contig's length.
        strand: 1 or -1, or 0 where unknown.
        symbols: Such as gyrA, or "". A gene may have a symbol or a locus tag and no position.
    """

    contig_names: Sequence[str]
    contig: NDArray[np.int32]
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    strand: NDArray[np.int8]
    symbols: Sequence[str]
    locus_tags: Sequence[str]

    def __len__(self) -> int:
        return len(self.contig)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Positions) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.to_bytes())

    def to_bytes(self) -> bytes:
        """Return a line of the names as JSON, and then the four columns of numbers."""
        names = json.dumps([list(self.contig_names), list(self.symbols), list(self.locus_tags)])
        numbers = np.array([self.contig, self.start, self.end, self.strand], "<i8")
        return f"{names}\n".encode() + numbers.tobytes()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        names, _, numbers = content.partition(b"\n")
        contigs, symbols, tags = json.loads(names)
        contig, start, end, strand = np.frombuffer(numbers, "<i8").reshape(4, -1)
        bases = start.astype(np.int64), end.astype(np.int64)
        return cls(contigs, contig.astype(np.int32), *bases, strand.astype(np.int8), symbols, tags)

    @property
    def placed(self) -> NDArray[np.bool_]:
        """Whether each gene's position is known."""
        return self.contig >= 0

    @cached_property
    def order(self) -> NDArray[np.int32]:
        """The genes that have a position, by contig, then start, then end, then number."""
        order: NDArray[np.int32] = np.lexsort((self.end, self.start, self.contig)).astype(np.int32)
        return np.compress(self.placed[order], order)

    @cached_property
    def next(self) -> NDArray[np.int32]:
        """The gene that follows each on its contig, as ``NEXT`` has it, or -1."""
        before, after = self.order[:-1], self.order[1:]
        joined = self.contig[before] == self.contig[after]
        following = np.full(len(self), -1, np.int32)
        following[before[joined]] = after[joined]
        return following

    def columns(self) -> dict[str, list[Any]]:
        """Return the values of each property of a ``Gene`` node, with None where it has none."""
        names = [*self.contig_names, None]
        return {
            "contig": [names[number] for number in self.contig.tolist()],
            "start": [base or None for base in self.start.tolist()],
            "end": [base or None for base in self.end.tolist()],
            "strand": [strand or None for strand in self.strand.tolist()],
            "symbol": [symbol or None for symbol in self.symbols],
            "locus_tag": [tag or None for tag in self.locus_tags],
        }

    @classmethod
    def from_columns(
        cls,
        contig: Sequence[str | None],
        start: Sequence[int | None],
        end: Sequence[int | None],
        strand: Sequence[int | None],
        symbol: Sequence[str | None] = (),
        locus_tag: Sequence[str | None] = (),
    ) -> Self:
        """Build one genome's positions. None, "" and 0 each stand for what is unknown."""
        names = sorted({name for name in contig if name})
        number: dict[str | None, int] = {name: place for place, name in enumerate(names)}
        blank = [""] * len(contig)
        return cls(
            names,
            np.array([number.get(name, -1) for name in contig], np.int32),
            np.array([base or 0 for base in start], np.int64),
            np.array([base or 0 for base in end], np.int64),
            np.array([sign or 0 for sign in strand], np.int8),
            [text or "" for text in symbol] or blank,
            [text or "" for text in locus_tag] or blank,
        )

    @classmethod
    def unknown(cls, genes: int) -> Self:
        bases, blank = np.zeros(genes, np.int64), [""] * genes
        return cls([], np.full(genes, -1, np.int32), bases, bases, bases.astype("i1"), blank, blank)

    @classmethod
    def concatenate(cls, genomes: Sequence["Positions"]) -> Self:
        """Join the positions of several genomes, keeping their contigs apart."""
        parts: list[Positions] = [cls.unknown(0), *genomes]
        firsts = np.cumsum([0, *(len(part.contig_names) for part in genomes)]).tolist()
        contigs = (
            np.where(part.placed, part.contig + first, -1)
            for part, first in zip(parts, [0, *firsts], strict=False)
        )
        return cls(
            list(chain.from_iterable(part.contig_names for part in parts)),
            np.concatenate(list(contigs), dtype=np.int32),
            np.concatenate([part.start for part in parts]),
            np.concatenate([part.end for part in parts]),
            np.concatenate([part.strand for part in parts]),
            list(chain.from_iterable(part.symbols for part in parts)),
            list(chain.from_iterable(part.locus_tags for part in parts)),
        )


@dataclass(frozen=True)
class CodingDna:
    """The DNA of one genome's genes, packed to little more than two bits a base.

    Codon ``i`` of a gene's DNA is residue ``i`` of its protein. A stop codon may follow.

    Attributes:
        packed: The bytes, or the function that fetches those of a stored genome.
    """

    digest: str
    packed: bytes | Callable[[], bytes] = field(compare=False, repr=False)

    @classmethod
    def pack(cls, genes: Sequence[str]) -> Self:
        """Pack each gene's bases, in capitals, or "" where they are unknown."""
        # Within one genome a search for repeats gains little, and takes ten times as long.
        packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
        packed = packer.compress("\n".join(genes).encode()) + packer.flush()
        return cls(digest_of(packed), packed)

    def unpack(self) -> list[str]:
        """Return each gene's DNA, in the proteome's order. Take one genome at a time."""
        packed = self.packed if isinstance(self.packed, bytes) else self.packed()
        return zlib.decompress(packed).decode().split("\n")
