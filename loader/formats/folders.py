"""The genomes, and the annotations, among the files and folders that are given."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.assemblies import Folder, GenomeFiles, is_gtf
from symbet.loader.formats.genome_files import (
    ANNOTATION_NAME,
    PACKED,
    PROTEOME_NAME,
    assembly_of,
    genome_name,
    stem,
)
from symbet.loader.formats.proteins import DNA_ADVICE
from symbet.loader.formats.text import Silent, read_blocks

_FAA_NAME = re.compile(rf"\.faa{PACKED}", re.IGNORECASE)
_ARCHIVE = re.compile(rf"\.(zip|tar|tgz|7z|rar){PACKED}", re.IGNORECASE)
_ACCESSION = re.compile(r"GC([AF])_(\d{9})(?:\.\d+)?")
_MAX_DEPTH = 4
_FORMATS = "FASTA, GenBank, EMBL, GFF3 or GTF"


def find_genomes(paths: Sequence[Path], reporter: Reporter) -> list[GenomeFiles]:
    """Return the genomes of the files given and of the folders given, each once."""
    folder_at = cache(Folder)
    found: dict[str, list[GenomeFiles]] = defaultdict(list)
    searched: set[GenomeFiles] = set()
    for path in sorted(paths, key=lambda path: not path.is_dir()):
        if path.is_dir():
            genomes = _search(path, reporter, _MAX_DEPTH)
            if not genomes:
                raise _no_proteomes(path)
            searched.update(genomes)
        else:
            genomes = [_named_file(path, folder_at)]
        for genome in genomes:
            same = found[os.path.realpath(genome.main)]
            if not any(genome_name(other.main) == genome_name(genome.main) for other in same):
                same.append(genome)
            elif not path.is_dir():
                searched.difference_update(same)
    genomes = [genome for same in found.values() for genome in same]
    companions = {path for genome in genomes for path in genome.paths[1:]}
    genomes = [genome for genome in genomes if genome.main not in companions]
    genomes = _without_twins(_told_apart(genomes, folder_at), searched, reporter)
    return sorted(genomes, key=lambda genome: genome.main)


def find_annotations(
    paths: Sequence[Path], genomes: Collection[str], reporter: Reporter
) -> dict[str, GenomeFiles]:
    """Return the annotation of each genome that has one among these files and folders."""
    by_key = defaultdict(list)
    for name in genomes:
        for key in _keys(name):
            by_key[key].append(name)
    found: dict[str, GenomeFiles] = {}
    unknown = []
    for files in annotation_files(paths):
        spellings = (files.name, genome_name(files.main))
        keys = (key for name in spellings for key in _keys(name))
        exact = [name for name in spellings if name in genomes][:1]
        names = exact or next((by_key[key] for key in keys if len(by_key.get(key, ())) == 1), [])
        if not names:
            unknown.append(str(files.main))
        elif (earlier := found.setdefault(names[0], files)).main.resolve() != files.main.resolve():
            raise InputError(
                f"{earlier.main} and {files.main} are both annotations of {quoted(names[0])}. "
                "Give only one."
            )
    if unknown and not found:
        raise InputError(
            f"No genome is named as {listed(unknown)}. Name an annotation after its genome: "
            f"{listed([f'{name}.gff' for name in sorted(genomes)])}."
        )
    if unknown:
        count = counted(len(unknown), "annotation")
        reporter.warn(f"Left out {count} named after no genome: {listed(unknown)}.")
    return found


def annotation_files(paths: Sequence[Path]) -> Iterator[GenomeFiles]:
    """Yield the annotations that are given, and each assembly's best in the folders given."""
    folder_at = cache(Folder)
    for path in paths:
        if not path.exists():
            raise InputError("there is no such file or folder.", path)
        if not path.is_dir():
            yield _named_file(path, folder_at)
        elif found := list(_annotations_in(path, _MAX_DEPTH)):
            yield from found
        else:
            raise InputError("the folder holds no GFF3, GTF, GenBank or EMBL files.", path)


def _keys(name: str) -> list[str]:
    """Return what a genome's name and that of its annotation may share, the most exact first."""
    assembly, accession = assembly_of(name), _ACCESSION.match(name)
    without_release = re.sub(r"\.\d{2,3}$", "", assembly) if assembly.count(".") > 1 else assembly
    return list(dict.fromkeys([assembly, without_release, accession[0] if accession else assembly]))


def _annotations_in(path: Path, depth: int) -> Iterator[GenomeFiles]:
    folder, found = Folder(path), []
    if folder.program_output and (own := folder.genome(folder.program_output, True)).annotation:
        found = [GenomeFiles(own.name, own.annotation, dna=own.dna)]
    else:
        for forms in folder.assemblies.values():
            named = (file for file in forms if ANNOTATION_NAME.search(file.name))
            found += [folder.genome(file, True) for file in folder.best_annotations(named)[:1]]
    yield from found
    for inner in folder.subfolders if depth and not found else ():
        yield from _annotations_in(inner, depth - 1)


def _named_file(path: Path, folder_at: Callable[[Path], Folder]) -> GenomeFiles:
    if path.is_file() and os.access(path.parent, os.R_OK) and not is_stream(path):
        return folder_at(path.parent).genome(path, searched=False)
    return GenomeFiles(genome_name(path), path)


def is_stream(path: Path) -> bool:
    """Tell whether only this process can read a path, and perhaps only once."""
    return not path.is_file() or str(path.absolute()).startswith(("/dev/fd", "/dev/std", "/proc/"))


def _search(path: Path, reporter: Reporter, depth: int) -> list[GenomeFiles]:
    """Return a folder's genomes. Only one that has none is searched further down.

    Below a folder of proteomes lie other tools' results more often than further genomes.
    """
    folder = Folder(path)
    if folder.program_output:
        genome = folder.genome(folder.program_output, True)
        reporter.note(f"Read {genome.main}, and took its folder for one genome.")
        return [genome]
    found = _choose(folder, reporter)
    if not found and depth:
        return [
            files for inner in folder.subfolders for files in _search(inner, reporter, depth - 1)
        ]
    if passed := [inner.name for inner in folder.subfolders if _holds_proteomes(inner)]:
        reporter.warn(f"{path}: did not look into {listed(passed)}. Name a folder to include it.")
    return found


def _holds_proteomes(folder: Path) -> bool:
    return any(PROTEOME_NAME.search(name) for *_, names in os.walk(folder) for name in names)


def _choose(folder: Folder, reporter: Reporter) -> list[GenomeFiles]:
    """Return the genomes among one folder's files, and say what else there is."""
    found, unused = [], []
    for forms in folder.assemblies.values():
        genomes = [folder.genome(file, True) for file in folder.best_forms(forms)]
        if genomes and is_gtf(genomes[0].main) and not _has_dna(genomes[0]):
            reporter.warn(f"Left out {genomes[0].main}: no DNA or proteins of its name are there.")
        elif genomes:
            _report_forms(genomes, forms, folder, reporter)
            found += genomes
        else:
            unused += forms
    used = {path for genome in found for path in genome.paths}
    unused = [file for file in unused if file not in used]
    # NCBI Datasets names the DNA, alone of its files, after the assembly.
    if not any(not assembly_of(stem(genome.main.name)) for genome in found):
        if dna := [str(file) for file in unused if folder.content(file) == "dna"]:
            reporter.warn(f"Left out {counted(len(dna), 'file')} of DNA: {listed(dna)}.")
        if found and (others := [str(file) for file in unused if folder.content(file) != "dna"]):
            reporter.note(f"Not {_FORMATS}, and so left out: {listed(others)}.")
    return found


def _has_dna(genome: GenomeFiles) -> bool:
    blocks = read_blocks(genome.main, Silent())
    return bool(genome.dna) or any(b"\n>" in b"\n" + block.data for block in blocks)


def _report_forms(
    genomes: list[GenomeFiles], forms: list[Path], folder: Folder, reporter: Reporter
) -> None:
    used = {path for genome in genomes for path in genome.paths}
    others = [file.name for file in forms if file not in used and folder.is_genome(file)]
    if others:
        # An annotator's .faa file is known to hold the same proteins as the files beside it.
        known = _FAA_NAME.search(genomes[0].main.name) or genomes[0].annotation
        say = reporter.note if known else reporter.warn
        say(f"Read {genomes[0].main}, and took {listed(others)} for the same genome.")


def _told_apart(
    genomes: list[GenomeFiles], folder_at: Callable[[Path], Folder]
) -> list[GenomeFiles]:
    """Where files of one common name were named one by one, name each as its folder would be."""
    counts = Counter(genome.name for genome in genomes)
    return [
        replace(genome, name=folder_at(genome.main.parent).name_of(genome.main, searched=True))
        if counts[genome.name] > 1 and not is_stream(genome.main)
        else genome
        for genome in genomes
    ]


def _without_twins(
    genomes: list[GenomeFiles], searched: Collection[GenomeFiles], reporter: Reporter
) -> list[GenomeFiles]:
    """Leave out an assembly's GenBank form (GCA) where its RefSeq form (GCF) is there too."""
    accessions = {genome: found for genome in genomes if (found := _ACCESSION.match(genome.name))}
    refseq = {found[2] for found in accessions.values() if found[1] == "F"}
    twins = [g for g, found in accessions.items() if found[1] == "A" and found[2] in refseq]
    if named := [genome.name for genome in twins if genome not in searched]:
        reporter.warn(f"{listed(named)}: the same assembly is given as GCF too, and counts twice.")
    if dropped := {genome: genome.name for genome in twins if genome in searched}:
        reporter.warn(
            f"Left out {listed(list(dropped.values()))}: the same assembly is there as GCF, from "
            "RefSeq. To keep both, name the GCA file itself."
        )
    return [genome for genome in genomes if genome not in dropped]


def _no_proteomes(path: Path) -> InputError:
    folder = Folder(path)
    if dna := next((file for file in folder.files if folder.content(file) == "dna"), None):
        return InputError(DNA_ADVICE, dna)
    archive = next((file.name for file in folder.files if _ARCHIVE.search(file.name)), None)
    advice = f"Unpack {archive} first." if archive else "Give one file of proteins for each genome."
    return InputError(f"the folder holds no {_FORMATS} files. {advice}", path)
