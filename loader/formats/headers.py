"""What FASTA headers say of a protein's gene and place, in each annotator's way."""

import re

from symbet.loader.formats.annotation.coding import span
from symbet.loader.formats.annotation.locations import parse_location
from symbet.loader.formats.proteins import NO_LOCUS, Locus, Protein

_UNIPROT = r"[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}"
_GENE_IN_ID = re.compile(
    rf"(?:sp|tr)\|([A-Z\d]+)(?:-\d+)?\||({_UNIPROT})(?:-\d+)?$"
    r"|ENS[^|]+\|(?:ENS[^|]+\|)?(ENS[A-Z]*G\d[^|]*)\|"  # GENCODE
    r"|(?:.*::)?(.*c\d+_g\d+)_i\d+(?:$|[.|:_])|(comp\d+_c\d+)_seq\d"  # Trinity
    r"|NODE_\d+_length_\d+_cov_[\d.]+_(g\d+)_i\d"  # rnaSPAdes
    r"|(.*\d)(?:\.t\d+|-T\d+|-[RP][A-Z]|-mRNA-\d+)(?:\.p\d*)?$"  # BRAKER, Funannotate, MAKER
)
_TELLING_ID = re.compile(r"\.t\d|-[TRPm\d]|_i\d|_seq\d|\|ENS|(?:sp|tr)\||_CDS_\[")
_TELLING_DESCRIPTION = re.compile(r"=|:\S|^# |~~", re.MULTILINE)

_SURE_GENE = re.compile(r"\bGeneID[:=](\d+)|(?:^| )parent=(FBgn\d+)|(?:^| )gene:(\S+) transcript:")
# NCBI's [gene=] and UniProt's GN= are always symbols, and so never name isoforms.
_NAMED_GENE = re.compile(r"(?:^| )(?:gene[:=]|locus=)([^\s\],;]+)")
_TRANSDECODER = re.compile(r"(\S+)~~")
_TAG = re.compile(r"(?:^|[ \[;|])locus_tag[=:]([^\s\],;|]+)")
_SYMBOL = re.compile(r"(?:\[gene=|\bgene_symbol:|\bGN=|\bgene_name=)([^\s\],;]+)")
_GENE_ID = re.compile(r"\d{5}|_\d{3}|^[gG]\d+$|[._]g\d+$|^gene[-:_.\d]|^[A-Z]+\.\d+$")
_TRANSCRIPT_ID = re.compile(r"rna-|transcript:|[NX]M_\d|ENS[A-Z]*T\d|FBtr\d")
_BACTERIAL_SYMBOL = re.compile(r"[a-z]{3}(?:[A-Z_\d(-].*)?|IS\w+|Tn\w+")
_NO_NAME = re.compile(r"n/?a|nan|none|null|unknown|unnamed|hypothetical|undefined|\W*", re.I)

_PRODIGAL = re.compile(r"# (\d{1,12}) # (\d{1,12}) # (-?1) #")
_ENSEMBL = re.compile(r"(?:^| )\w+:[^:\s]*:(\S+):(\d{1,12}):(\d{1,12}):(-?1)(?: |$)")
_NCBI = re.compile(r"lcl\|(\S+?)_prot_.*\[location=([^\]]+)\]")
# PHANOTATE and FlyBase.
_OTHER_LOCATION = re.compile(r"^(\S+)_CDS_\[(\S+)\]| loc=([^\s:]+):([^\s;]+);")


def with_header_facts(proteins: list[Protein]) -> list[Protein]:
    """Return one file's proteins with the genes and places that their headers give."""
    telling_ids = _TELLING_ID.search("\n".join([protein.id for protein in proteins]))
    descriptions = "\n".join([protein.description for protein in proteins])
    if not (telling_ids or _TELLING_DESCRIPTION.search(descriptions)):
        return proteins
    # Where some genes have no name, the names are symbols.
    all_named = all(_NAMED_GENE.search(protein.description) for protein in proteins)
    return [
        _read(protein, all_named)
        if telling_ids or _TELLING_DESCRIPTION.search(protein.description)
        else protein
        for protein in proteins
    ]


def _read(protein: Protein, all_named: bool) -> Protein:
    name, description = protein.id, protein.description
    if place := _PRODIGAL.match(description):
        locus = _checked(name.rpartition("_")[0] or name, *map(int, place.groups()))
        return Protein(name, description, protein.sequence, protein.line, locus=locus)
    tag = symbol = named = ""
    if "=" in description or ":" in description:
        tag, symbol, named = (_field(key, description) for key in (_TAG, _SYMBOL, _NAMED_GENE))
    is_id = bool(named) and _is_gene_id(named, name)
    gene, doubtful = _field(_SURE_GENE, description), False
    if not gene and tag:
        gene, doubtful = tag, True
    elif not gene:
        gene = named if is_id else _gene_in_id(name) or _field(_TRANSDECODER, description)
        if not gene and all_named and not _BACTERIAL_SYMBOL.fullmatch(named):
            gene, doubtful = named, True
    if not symbol and name.startswith("ENS") and name.count("|") == 7:
        symbol = name.split("|")[6]
    if not symbol and not is_id and named != gene:
        symbol = named
    locus = Locus(*_place(name, description)[:4], symbol, tag)
    return Protein(name, description, protein.sequence, protein.line, gene, doubtful, locus)


def _field(pattern: re.Pattern[str], text: str) -> str:
    value = found[found.lastindex or 0] if (found := pattern.search(text)) else ""
    return "" if not value or _NO_NAME.fullmatch(value) else value


def _gene_in_id(name: str) -> str:
    return found[found.lastindex or 0] if (found := _GENE_IN_ID.match(name)) else ""


def _is_gene_id(gene: str, protein: str) -> bool:
    """Tell a gene's ID from a symbol, which paralogs share. gffread gives transcripts either."""
    if _TRANSCRIPT_ID.match(protein):
        return True
    if _GENE_ID.search(gene) and not re.fullmatch(r"[a-z]{3}[A-Z]\w{0,4}", gene):
        return True
    return gene in protein and not _BACTERIAL_SYMBOL.fullmatch(gene)


def _place(name: str, description: str) -> Locus:
    if found := _ENSEMBL.search(description):
        return _checked(found[1], *map(int, found.groups()[1:]))
    header = f"{name} {description}"
    if found := _NCBI.match(header) or _OTHER_LOCATION.search(header):
        contig, location = filter(None, found.groups())
        if segments := parse_location(location, contig):
            return _checked(contig, *span(segments), segments[0].strand)
    return NO_LOCUS


def _checked(contig: str, start: int, end: int, strand: int) -> Locus:
    return Locus(contig, start, end, strand) if 0 < start <= end else NO_LOCUS
