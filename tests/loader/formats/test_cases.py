"""Made-up examples of what annotators write, from tests/fixtures/cases."""

from pathlib import Path

import pytest

from symbet.core.errors import InputError
from symbet.loader.formats.proteomes import read_proteins, read_proteomes

CASES = Path(__file__).parents[2] / "fixtures/cases"


@pytest.fixture
def read(reporter):
    """A function from a case and its files to each genome's sequences by ID."""

    def read(case, *names, **options):
        paths = [CASES / case / name for name in names]
        proteomes = read_proteomes(paths, reporter=reporter, **options)
        return {p.name: dict(zip(p.ids, p.sequences, strict=True)) for p in proteomes}

    return read


def right(case):
    return {p.id: p.sequence for p in read_proteins(CASES / case / "right.faa")}


def flat(genomes):
    return {f"{name}|{gene}": text for name in genomes for gene, text in genomes[name].items()}


def lengths(genes):
    return {gene: len(sequence) for gene, sequence in genes.items()}


@pytest.mark.parametrize(
    ("case", "files", "genes"),
    [
        ("bakta-edge-genes", ["marked.gff3", "two-rows.gff3", "unmarked.gff3"], 9),
        ("gff-beside-fna", ["genomes"], 9),
        ("gff-beside-fna", ["genomes/A.gff3", "genomes/A.fna", "genomes/B.gtf"], 6),
        ("gtf-exons-as-proteins", ["A.gtf"], 3),
    ],
)
def test_annotations_give_the_right_proteins_and_no_warning(read, reporter, case, files, genes):
    found = flat(read(case, *files))
    assert len(found) == genes
    assert right(case).items() <= found.items()
    assert not [line for line in reporter.warnings.splitlines() if "identical" not in line]


def test_a_gene_across_the_origin_ends_past_the_contig():
    for proteome in read_proteomes(sorted((CASES / "bakta-edge-genes").glob("*.gff3"))):
        assert (proteome.positions.start[2], proteome.positions.end[2]) == (545, 763)


def test_a_misused_phase_is_overruled_and_a_true_one_kept(read, reporter):
    assert flat(read("gff-phase-misused", "genomes")) == right("gff-phase-misused")
    blamed = [line for line in reporter.warnings.splitlines() if "phase column" in line]
    assert [Path(line.split(":")[0]).name for line in blamed] == ["bioperl.gff", "rast.gff"]
    assert "genetic code" not in reporter.warnings


@pytest.mark.parametrize("case", ["gff-start-codons", "selenocysteine-in-gff", "prodigal-gff-ids"])
def test_an_annotation_gives_the_proteins_of_its_fasta_file(read, reporter, case):
    genomes = read(case, *(path.name for path in (CASES / case).iterdir()))
    assert genomes["from-gff"] == genomes["from-faa"]
    assert not reporter.warnings


def test_an_odd_cds_costs_only_itself(read, reporter):
    genomes = read("one-odd-cds-refuses-genome", "genomes")
    assert [len(genes) for genes in genomes.values()] == [3, 3, 3]
    assert 'lost-contig.gff, line 5: left out "C_odd": there is no DNA' in reporter.warnings
    assert 'no-strand.gff, line 5: left out "A_odd": the strand' in reporter.warnings
    assert 'past-end.gff, line 5: left out "B_odd": this CDS ends at 658' in reporter.warnings


def test_embl_is_read():
    genome = read_proteomes([CASES / "embl-left-out/genomes"])[0]
    assert (genome.name, genome.ids) == ("A", ["A_1", "A_2", "A_3"])
    assert list(map(len, genome.sequences)) == [60, 66, 72]
    assert genome.descriptions[0] == "ribose kinase"
    assert genome.positions.strand.tolist() == [1, -1, 1]


def test_dna_is_left_out_of_a_folder_but_refused_by_name(read, reporter):
    assert list(read("dna-fasta-in-folder", "genomes")) == ["A", "B", "C"]
    assert "contigs.fasta" in reporter.warnings
    with pytest.raises(InputError, match="this is DNA"):
        read("dna-fasta-in-folder", "genomes/contigs.fasta")


def test_an_assembly_is_read_as_gcf_and_not_also_as_gca(read, reporter):
    genomes = read("gca-gcf-twins", "ncbi_dataset")
    assert list(genomes) == ["GCA_000000033.1", "GCF_000000011.1", "GCF_000000022.1"]
    assert "Left out GCA_000000011.1" in reporter.warnings


@pytest.mark.parametrize(
    ("case", "paths", "names"),
    [
        ("pgap-folder-twice", ["strainA"], ["strainA"]),
        ("pgap-folder-twice", ["strainA", "strainB"], ["strainA", "strainB"]),
        ("pgap-folder-twice", ["strainA/annot.gbk"], ["strainA"]),
        ("pharokka-folder", ["phageA", "phageB"], ["phageA", "phageB"]),
        ("pharokka-folder", ["phageA/phanotate.faa", "phageB/pharokka.gff"], ["phageA", "phageB"]),
        ("prokka-default-names", ["runs"], ["strainA", "strainB", "strainC"]),
    ],
)
def test_an_output_folder_is_one_genome_with_positions_and_dna(reporter, case, paths, names):
    proteomes = read_proteomes([CASES / case / path for path in paths], reporter=reporter)
    assert [(p.name, len(p)) for p in proteomes] == [(name, 3) for name in names]
    for proteome in proteomes[:1]:
        assert proteome.positions.start.tolist() == [13, 209, 423]
        assert list(map(len, proteome.dna.unpack())) == [183, 201, 219]
    assert not reporter.warnings


def test_a_shared_symbol_or_a_reused_tag_drops_no_gene(read, reporter):
    assert len(flat(read("genes-dropped-as-isoforms", "genomes"))) == 9
    assert list(read("locus-tag-reused", "A.gbk")["A"]) == [f"AAA0000{n}.1" for n in (1, 2, 3)]
    assert "isoform" not in reporter.warnings


def test_isoforms_are_known_by_each_annotators_headers(read, reporter):
    genomes = read("isoforms-unnoticed", "genomes")
    assert len(genomes.pop("refseq")) == 4
    assert "refseq seems to hold isoforms" in reporter.warnings
    assert list(genomes) == ["braker", "funannotate", "gencode", "trinity", "uniprot"]
    assert all(sorted(lengths(genes).values()) == [60, 66] for genes in genomes.values())


def test_an_annotation_names_isoforms(read, write):
    case = CASES / "isoforms-unnoticed"
    # Renamed, the proteins' IDs no longer tell their genes.
    fasta, gff = (
        write(f"{folder}/{Path(name).name}", (case / name).read_text().replace(".t", "x"))
        for folder, name in (("a", "genomes/braker.faa"), ("b", "braker.gff3"))
    )
    assert len(read("", fasta)["braker"]) == 4
    assert list(read("", fasta, isoforms=gff)["braker"]) == ["g1x2", "g2x1"]
    assert list(read("", fasta, isoforms=gff.parent)["braker"]) == ["g1x2", "g2x1"]


def test_an_accession_at_two_loci_is_two_genes(read):
    genomes = read("refseq-copies-counted-once", "A.gbff", "B")
    for name, prefix in (("A", "WP_00000001"), ("B", "WP_00000002")):
        assert list(genomes[name]) == [prefix + end for end in ("1.1", "2.1", "3.1", "3.1-2")]
        assert genomes[name][f"{prefix}3.1"] == genomes[name][f"{prefix}3.1-2"]


def test_other_programs_marks_of_a_stop(read):
    assert sorted(lengths(read("phanotate-stop-symbols", "A.faa")["A"]).values()) == [60, 66, 72]
    genes = read("inner-dot-dropped", "A.faa")["A"]
    assert genes["dot"] == genes["star"]
    assert (len(genes["dot"]), genes["dot"][16:25]) == (60, "FDVCXPRYG")
