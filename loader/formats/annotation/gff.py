"""The rows of a GFF3 or GTF file, joined into coding sequences."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from symbet.loader.formats.annotation.coding import (
    Cds,
    Segment,
    across_origin,
    along_strand,
    protein_name,
)
from symbet.loader.formats.annotation.gff_rows import Features, Row

_GENE_ID = re.compile(r"\bGeneID:\d+")
_PRODIGAL_ID = re.compile(r"\d+(_\d+)")
_SOURCE = re.compile(r" \[Source:.*")
_PART = re.compile(r"\d{1,6}")
# Rows with their own IDs are exons of one CDS unless they overlap by more than a frameshift does.
_SLIPPAGE = 10
_START_MARKS = {"partial", "start_type", "start_range", "end_range", "tag"}
_NONE: dict[str, str] = {}


def coding_sequences(features: Features) -> list[Cds]:
    """Join the rows that share a transcript, or else an ID."""
    joined: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in features.coding:
        segment, attributes, _ = row
        get = attributes.get
        # A name that is used again on another contig or strand is another gene's.
        home = () if _is_trans_spliced(attributes) else (segment.contig, segment.strand)
        labels = get("protein_id"), get("locus_tag")
        if parents := get("Parent"):
            for parent in parents.split(","):
                kind = _attributes_of(features, segment.contig, parent).get("type")
                joined[parent, kind == "operon" and get("ID"), home, labels].append(row)
        else:
            joined["", get("ID") or any(labels) or segment, home, labels].append(row)
    return [
        _cds(rows, str(key[0]), features)
        for key, group in joined.items()
        for rows in ((group,) if len(group) == 1 else _alternatives(group))
    ]


def genes_as_coding(features: Features) -> list[Cds]:
    """Return the genes and transcripts of a file that has no CDS rows, for their places alone."""
    return [
        Cds(name, [segment], line, {"gene": _symbol(attributes)} | attributes)
        for (_, name), (segment, attributes, line) in features.parents.items()
    ]


def _is_trans_spliced(attributes: dict[str, str]) -> bool:
    return "part" in attributes or "trans-splicing" in attributes.get("exception", "")


def _attributes_of(features: Features, contig: str, name: str) -> dict[str, str]:
    return row[1] if (row := features.parents.get((contig, name))) else _NONE


def _alternatives(rows: list[Row]) -> Iterator[list[Row]]:
    """Part one transcript's rows by ID if they overlap, as those of alternative starts do."""
    rising = sorted({segment[:3] for segment, _, _ in rows})
    if all(a[0] != b[0] or a[2] - b[1] < _SLIPPAGE for a, b in pairwise(rising)):
        yield rows
        return
    by_id = defaultdict(list)
    for row in rows:
        by_id[row[1].get("ID")].append(row)
    yield from by_id.values()


def _cds(rows: list[Row], parent: str, features: Features) -> Cds:
    first, own, line = rows[0]
    name = protein_name(own.get("protein_id", ""), own.get("locus_tag", ""))
    cds = Cds(name, [first], line, own)
    if len(rows) > 1 or parent:
        cds.facts = dict(own)
        _order(cds, rows, parent, features)
    if parent:
        _inherit(cds, rows, parent, features)
    facts = cds.facts
    if not cds.name:
        cds.name = _own_name(first, facts)
    cds.name = "_".join(cds.name.split())
    if "Dbxref" in facts and (gene_id := _GENE_ID.search(facts["Dbxref"])):
        cds.gene, cds.doubtful = gene_id[0], False
    elif not cds.gene and "locus_tag" in facts:
        cds.gene, cds.doubtful = facts["locus_tag"], True
    if "Name" in facts and not facts.get("product"):
        facts["product"] = facts["Name"]
    if first.contig in features.codes:
        facts.setdefault("transl_table", features.codes[first.contig])
    if len(rows) > 1 or not _START_MARKS.isdisjoint(facts):
        _mark_start(cds, rows)
    if not (first.start if len(rows) == 1 else all(row[0].start for row in rows)):
        cds.fault = "the start and end of a CDS are whole numbers from 1 up, but these are not."
    return cds


def _own_name(first: Segment, facts: dict[str, str]) -> str:
    """Name a CDS by its ID. Prodigal numbers the contig there, but names it in its proteins."""
    name = facts.get("ID", "")
    if ("start_type" in facts or "partial" in facts) and (found := _PRODIGAL_ID.fullmatch(name)):
        return first.contig + found[1]
    return name or f"{first.contig}:{first.start}..{first.end}"


def _order(cds: Cds, rows: list[Row], parent: str, features: Features) -> None:
    """Put the segments in reading order, with the stop codon where the file lists it apart."""
    distinct = {segment[:4]: (segment, attributes) for segment, attributes, _ in rows}.values()
    if _is_trans_spliced(cds.facts):
        numbered = sorted(distinct, key=lambda row: _part(row[1]))
        cds.segments, cds.ordered = [segment for segment, _ in numbered], True
        return
    segments = along_strand([segment for segment, _ in distinct])
    contig = segments[0].contig
    if len(segments) > 1 and _crosses_origin(segments, parent, features):
        cds.segments = across_origin(segments)
        return
    stops = features.stops.get((contig, parent))
    for stop in along_strand(stops) if stops else ():
        last = segments[-1]
        if last.strand > 0 and stop.start > last.end:
            joins = stop.start == last.end + 1
            segments[-1:] = [last._replace(end=stop.end)] if joins else [last, stop]
        elif last.strand < 0 and 0 < stop.end < last.start:
            joins = stop.end == last.start - 1
            segments[-1:] = [last._replace(start=stop.start)] if joins else [last, stop]
    cds.segments = segments


def _part(attributes: dict[str, str]) -> int:
    return int(number[0]) if (number := _PART.match(attributes.get("part", ""))) else 0


def _crosses_origin(segments: list[Segment], parent: str, features: Features) -> bool:
    """Judge by the coordinates alone. Where there is DNA, splicing judges again."""
    low, high = min(segments), max(segments)
    if low.start != 1 or high.end != features.lengths.get(low.contig, high.end):
        return False
    kind = _attributes_of(features, low.contig, parent).get("type")
    size = sum(segment.size for segment in segments)
    return low.contig in features.circular or (
        (not parent or kind == "gene") and high.end > 2 * size
    )


def _inherit(cds: Cds, rows: list[Row], parent: str, features: Features) -> None:
    """Take from a CDS's transcript and gene what its own rows do not say."""
    facts, contig = cds.facts, cds.segments[0].contig
    above = _attributes_of(features, contig, parent)
    gtf = "gtf" in facts
    if gtf or above.get("type") == "transcript":
        transcript, gene_name = above, facts.get("gene_id") if gtf else above.get("Parent")
        gene = _attributes_of(features, contig, gene_name or "")
        gene_name = gene_name or above.get("geneID") or above.get("gene_id", "")
        # A GTF file's gene_id may be a symbol, which copies elsewhere share.
        cds.gene, cds.doubtful = f"{contig} {gene_name}" if gene_name else "", gtf
        if "protein_id" not in facts and (gene_name or not cds.name):
            cds.name = cds.name if parent.startswith("unassigned_") and cds.name else parent
    else:
        transcript, gene, gene_name = _NONE, above, parent
        exons = len({attributes.get("ID") for _, attributes, _ in rows}) > 1
        if not cds.name and (exons or "ID" not in facts or (not above and parent in facts["ID"])):
            cds.name = parent
        if above.get("type") == "gene":
            cds.gene, cds.doubtful = f"{contig} {parent}", True
    cds.aliases = parent, transcript.get("Name", ""), gene_name or ""
    for source in (transcript, gene):
        for key in ("product", "locus_tag", "gene", "transl_table", "pseudo", "tag"):
            if key in source and not facts.get(key):
                facts[key] = source[key]
    if gene.get("type") == "pseudogene" and "protein_id" not in facts:
        facts["pseudogene"] = ""
    if not facts.get("product") and (
        text := transcript.get("description") or gene.get("description")
    ):
        facts["product"] = _SOURCE.sub("", text)
    if gene and not facts.get("gene"):
        facts["gene"] = _symbol(gene)
    _mark_codons(cds, parent, features)


def _symbol(gene: dict[str, str]) -> str:
    """Return a gene's name, unless that merely repeats its ID or its locus tag."""
    name = gene.get("gene_name") or gene.get("Name", "")
    return "" if name in (gene.get("ID"), gene.get("locus_tag"), gene.get("gene_id")) else name


def _mark_codons(cds: Cds, parent: str, features: Features) -> None:
    """Note the start codon and the selenocysteines that have rows of their own."""
    facts, contig = cds.facts, cds.segments[0].contig
    if (contig, parent) in features.starts:
        facts["has_start"] = ""
    elif features.starts:
        facts.setdefault("partial", "true")
    for name in {parent, facts.get("ID", "")} if features.selenocysteines else ():
        for codon in features.selenocysteines.get((contig, name), ()):
            exception = f"(pos:{codon.start}..{codon.end},aa:Sec)"
            facts["transl_except"] = facts.get("transl_except", "") + exception


def _mark_start(cds: Cds, rows: list[Row]) -> None:
    """Reduce each annotator's marks of missing ends to whether the start is missing."""
    facts, first = cds.facts, cds.segments[0]
    leading = next((row[1] for row in rows if row[0][:2] == first[:2]), facts)
    if "codon_start" in leading:
        facts["codon_start"] = leading["codon_start"]
    forward = first.strand > 0
    mark = facts.pop("partial", "").lower()
    ranges = {key for _, own, _ in rows for key in ("start_range", "end_range") if key in own}
    if mark in ("00", "01", "10", "11"):
        facts["partial" if mark[not forward] == "1" else "has_start"] = ""
    elif ranges:
        missing = ("start_range" if forward else "end_range") in ranges
        facts["partial" if missing else "has_start"] = ""
    elif mark not in ("", "false") or "cds_start_NF" in facts.get("tag", ""):
        facts["partial"] = ""
    elif "start_type" in facts:
        facts["partial" if facts["start_type"] == "Edge" else "has_start"] = ""
