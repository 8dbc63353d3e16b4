"""Groups in the formats that are no tables of text: Parquet, OrthoXML, GraphML and FASTA files."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, XMLParser

import pyarrow as pa
import pyarrow.parquet as pq

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genome_files import PROTEOME_NAME, stem
from symbet.loader.formats.tables import Row
from symbet.loader.formats.text import first_bytes, read_lines, unpacked_bytes

#: A group, a genome where it is known, and a gene.
Found = tuple[str, str | None, str]

_XML = re.compile(rb"<(?:\w+:)?(?:orthoXML|graphml)[\s>]")


def is_parquet(path: Path) -> bool:
    return first_bytes(path).startswith(b"PAR1\x15")


def is_xml(path: Path) -> bool:
    start = first_bytes(path)
    return start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and bool(_XML.search(start))


def parquet_rows(path: Path) -> list[Row]:
    """Return a Parquet file as the rows of a table with a header."""
    try:
        table = pq.read_table(path)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"this Parquet file cannot be read: {error}", path) from None
    rows = [table.column_names, *zip(*table.to_pydict().values(), strict=True)]
    return [
        Row(number, ["" if cell is None else str(cell) for cell in cells])
        for number, cells in enumerate(rows, 1)
    ]


def fasta_members(folder: Path, reporter: Reporter) -> Iterator[Found]:
    """Read a FASTA file for each group. symbet heads a gene ``genome|gene``, and others do not."""
    headers = [
        (stem(path.name), words[0])
        for path in sorted(folder.iterdir())
        if PROTEOME_NAME.search(path.name) and not path.name.startswith(".")
        for _, line in read_lines(path, reporter)
        if line.startswith(">") and (words := line[1:].split())
    ]
    prefixed = all("|" in name and not group.startswith("OG") for group, name in headers)
    for group, name in headers:
        genome, _, gene = name.partition("|")
        yield (group, genome, gene) if prefixed else (group, None, name)


def xml_members(path: Path) -> Iterator[Found]:
    """Read OrthoXML's outermost groups, or the ``groups`` of the nodes of symbet's GraphML."""
    parser, tail = XMLParser(), b""
    try:
        for chunk in unpacked_bytes(path):
            if b"<!ENTITY" in tail + chunk:
                raise InputError("this XML file declares entities, which are not read.", path)
            tail = chunk[-8:]
            parser.feed(chunk)
        root = parser.close()
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"this XML file is damaged: {error}.", path) from None
    return _graphml(root) if root.tag.endswith("graphml") else _orthoxml(root, path)


def _orthoxml(root: Element, path: Path) -> Iterator[Found]:
    genes = {
        gene.get("id"): (species.get("name"), gene.get("protId") or gene.get("geneId"))
        for species in root.iterfind("{*}species")
        for gene in species.iterfind(".//{*}gene")
    }
    for number, group in enumerate(root.iterfind("{*}groups/*"), 1):
        for reference in group.iterfind(".//{*}geneRef"):
            genome, gene = genes.get(reference.get("id"), (None, None))
            if not gene:
                cause = f"group {number} refers to a gene that has no protId or geneId."
                raise InputError(cause, path)
            yield group.get("id") or str(number), genome, gene


def _graphml(root: Element) -> Iterator[Found]:
    names = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
    for node in root.iterfind(".//{*}node"):
        data = {names.get(cell.get("key")): cell.text or "" for cell in node}
        if gene := data.get("name"):
            groups = filter(None, data.get("groups", "").split(","))
            yield from ((group, data.get("genome"), gene) for group in groups)
