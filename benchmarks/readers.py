"""The readers' speed beside Biopython and pandas, their growth with the input, and their limits."""

import gzip
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import data, process, table, timed
from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.loader.formats.assignments import read_gene_map
from symbet.loader.formats.graphs import read_cost_matrix, read_edge_list, read_pace
from symbet.loader.formats.groupings import read_grouping
from symbet.loader.formats.hit_tables import read_hits
from symbet.loader.formats.newick import read_newick
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.formats.symbet_tables import genomes_of_symbets, read_symbets
from symbet.loader.formats.text import Silent

GENOMES, GENES = 40, 2_500
PAIRS = np.stack(np.triu_indices(GENOMES), axis=1).astype(np.int32)
MEMORY_CAP = 1 << 30
PROTEIN = "MELKVPQRST" * 30
QUIET: Reporter = Silent()


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        table("Reading real files", ["input", "seconds", "peer", "seconds", "ratio"], _real_files())
        table(
            "Ten times the input",
            ["format", "records", "seconds", "seconds for ten times as many", "ratio"],
            _growth(path),
        )
        table(
            "Streamed imports",
            ["input", "rows", "seconds", "peak MB", "peak MB for a tenth"],
            _streaming(path),
        )
        table(
            "Refusals under a 1 GB cap on address space",
            ["input", "seconds", "peak MB"],
            _refusals(path),
        )


def _real_files() -> Iterator[list[object]]:
    import pandas as pd
    from Bio import SeqIO

    def biopython(paths: list[Path], layout: str) -> None:
        for path in paths:
            with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
                list(SeqIO.parse(file, layout))

    def pandas_edges(path: Path) -> None:
        edges = pd.read_csv(path, sep="\t", header=None)
        pd.factorize(pd.concat([edges[0], edges[1]]), sort=True)

    fasta = sorted(data("proteomes/bacteria").iterdir())
    genbank, graph = [data("formats/genbank/MGenitalium.gbk")], data("graphs/bacteria.abc.gz")
    for name, ours, peer, theirs in (
        (
            "48 proteomes",
            partial(read_proteomes, fasta),
            "Biopython, unchecked",
            partial(biopython, fasta, "fasta"),
        ),
        (
            "a GenBank file",
            partial(read_proteomes, genbank),
            "Biopython",
            partial(biopython, genbank, "genbank"),
        ),
        (
            "the bacteria graph",
            partial(read_edge_list, graph),
            "pandas, no graph built",
            partial(pandas_edges, graph),
        ),
    ):
        own, other = timed(ours, 2)[0], timed(theirs, 2)[0]
        yield [name, f"{own:.2f}", peer, f"{other:.2f}", f"{own / other:.2f}"]


def _edges(count: int, layout: str) -> Iterator[str]:
    """Yield rows that join random genes of different genomes."""
    random = np.random.default_rng(0)
    for start in range(0, count, 100_000):
        size = min(100_000, count - start)
        first, step = random.integers(GENOMES, size=size), random.integers(1, GENOMES, size=size)
        genes = random.integers(GENES, size=(2, size))
        rows = np.stack([first, genes[0], (first + step) % GENOMES, genes[1]], axis=1)
        yield "".join([layout % tuple(row) for row in rows.tolist()])


def _fasta(count: int) -> Iterator[str]:
    return (f">p{n} a protein\n{PROTEIN}\n" for n in range(count))


def _genbank(count: int) -> Iterator[str]:
    yield "LOCUS       c\nFEATURES\n"
    for n in range(count):
        yield "     CDS             1..9\n"
        yield f'{"":21}/locus_tag="p{n}"\n{"":21}/translation="{PROTEIN}"\n'
    yield "//\n"


def _gff(count: int) -> Iterator[str]:
    for n in range(count):
        yield f"c\t.\tCDS\t{600 * n + 1}\t{600 * n + 600}\t.\t+\t0\tID=p{n}\n"
    yield "##FASTA\n>c\n" + ("GAACTG" * 10 + "\n") * 10 * count


def _pace(count: int) -> Iterator[str]:
    yield f"p cep {count // 10 + 10} {count}\n"
    yield from (f"{n // 10 + 1} {n // 10 + n % 10 + 2}\n" for n in range(count))


def _cost_matrix(count: int) -> Iterator[str]:
    size = round((2 * count) ** 0.5)
    yield f"{size}\n" + "".join(f"p{n}\n" for n in range(size))
    yield from ("\t".join(["-1.25"] * n) + "\n" for n in range(size - 1, 0, -1))


def _table(count: int) -> Iterator[str]:
    return (f"p{n},g{n % 50}\n" for n in range(count))


def _newick(count: int) -> Iterator[str]:
    yield "(" * count + "a" + "".join(f",p{n}:0.1)" for n in range(count))


_abc = partial(_edges, layout="g%02d|%04d\tg%02d|%04d\t50.5\n")
_blast = partial(_edges, layout="g%02d|%04d\tg%02d|%04d\t90\t80\t0\t0\t1\t280\t1\t280\t1e-9\t50\n")
_symbets = partial(_edges, layout="g%02d\t%04d\tg%02d\t%04d\t50.5\t1e-9\n")


def _import_hits(path: Path) -> None:
    ids = [f"{gene:04}" for gene in range(GENES)]
    proteomes = [Proteome(f"g{n:02}", ids, ids, [PROTEIN] * GENES) for n in range(GENOMES)]
    for _ in read_hits([path], proteomes, PAIRS, 1e-3, QUIET):
        pass


def _import_symbets(path: Path) -> None:
    for _ in read_symbets([path], genomes_of_symbets([path]), PAIRS, QUIET):
        pass


def _read_proteome(path: Path) -> None:
    read_proteomes([path], reporter=QUIET)


def _write(path: Path, text: Iterator[str]) -> None:
    with path.open("w") as file:
        file.writelines(text)


def _growth(path: Path) -> Iterator[list[object]]:
    cases: list[tuple[str, Callable[[int], Iterator[str]], Callable[[Path], object], int]] = [
        ("FASTA", _fasta, _read_proteome, 40_000),
        ("GenBank", _genbank, _read_proteome, 5_000),
        ("GFF3", _gff, _read_proteome, 3_000),
        ("gene map", _table, read_gene_map, 20_000),
        ("grouping", _table, read_grouping, 20_000),
        ("Newick", _newick, read_newick, 10_000),
        ("abc", _abc, read_edge_list, 100_000),
        ("PACE", _pace, read_pace, 100_000),
        ("cost matrix", _cost_matrix, read_cost_matrix, 100_000),
        ("hits", _blast, _import_hits, 100_000),
        ("SymBets", _symbets, _import_symbets, 100_000),
    ]
    for name, text, reader, count in cases:
        seconds = []
        for size in (count, 10 * count):
            _write(path, text(size))
            seconds.append(timed(partial(reader, path), 2)[0])
        ratio = seconds[1] / seconds[0]
        yield [name, count, *(f"{s:.2f}" for s in seconds), f"{ratio:.1f}"]


def _in_own_process(
    reader: Callable[[Path], None], path: Path, cap: int = 0
) -> tuple[float, int, str]:
    """Return the reader's seconds, the process's peak MB, and the refusal if there was one."""
    output = process(sys.executable, "-m", "benchmarks.readers", reader.__name__, path, cap).stdout
    seconds, megabytes, refusal = output.split("\t")
    return float(seconds), int(megabytes), refusal.strip()


def _streaming(path: Path, rows: int = 10_000_000) -> Iterator[list[object]]:
    for name, text, reader in (
        ("hits", _blast, _import_hits),
        ("SymBets", _symbets, _import_symbets),
    ):
        _write(path, text(rows // 10))
        _, small, _ = _in_own_process(reader, path)
        _write(path, text(rows))
        seconds, large, refusal = _in_own_process(reader, path)
        assert not refusal, refusal
        yield [name, f"{rows:,}", f"{seconds:.1f}", large, small]


def _refusals(path: Path) -> Iterator[list[object]]:
    for name, start, unit, cause in (
        ("a header of 2 GB", b">", b"header", "limit"),
        ("a sequence of 2 GB", b">a\n", PROTEIN.encode() + b"\n", "limit"),
        ("2 GB of tiny records", b"", b">a\nM\n", "times its size"),
        ("2 GB of blank lines", b">a\nM\n", b"\n", "limit"),
    ):
        member = gzip.compress(unit * ((1 << 24) // len(unit)))
        path.write_bytes(gzip.compress(start) + member * 128)
        seconds, megabytes, refusal = _in_own_process(_read_proteome, path, MEMORY_CAP)
        assert cause in refusal, refusal
        yield [f"{name}, gzipped", f"{seconds:.2f}", megabytes]


def _measure(reader: str, path: str, cap: str) -> None:
    if int(cap):
        resource.setrlimit(resource.RLIMIT_AS, (int(cap), int(cap)))
    start, refusal = time.perf_counter(), ""
    try:
        globals()[reader](Path(path))
    except InputError as error:
        refusal = error.cause
    seconds = time.perf_counter() - start
    # Unlike ru_maxrss, this peak is not inherited from the parent process.
    peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    print(seconds, int(peak) >> 10, refusal, sep="\t")


if __name__ == "__main__":
    _measure(*sys.argv[1:])
