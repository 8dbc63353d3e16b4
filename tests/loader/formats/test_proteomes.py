import gzip

import pytest

from symbet.core.errors import InputError
from symbet.loader.formats.proteomes import read_proteomes

FASTA = ">b\nMELK\n>a\nMEL\n"
DNA = ">contig\nACGTACGTACGT\n"
GFF = "##gff-version 3\nc\t.\tCDS\t1\t9\t.\t+\t0\tID=other\n##FASTA\n>c\nATGGAACTG\n"


def genes(paths, **options):
    return {proteome.name: proteome.ids for proteome in read_proteomes(paths, **options)}


def test_genomes_and_genes_are_sorted_whatever_their_order(write):
    proteomes = read_proteomes([write("z.faa", FASTA), write("y.faa", FASTA)])
    assert [(p.name, p.ids, p.sequences) for p in proteomes] == [
        (name, ["a", "b"], ["MEL", "MELK"]) for name in "yz"
    ]


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("E. coli K-12.v2.FAA.gz", "E. coli K-12.v2"),
        ("GCF_000005845.2.fasta.txt", "GCF_000005845.2"),
        ("Me\u0301le.pep.zst", "Méle"),
        ("strain.1", "strain.1"),
        ("GCF_1.1/protein.faa", "GCF_1.1"),
    ],
)
def test_a_genome_is_named_after_its_file(write, tmp_path, file, name):
    write(file, FASTA)
    assert list(genes([tmp_path])) == [name]


def test_other_files_in_a_folder_are_left_out(write, tmp_path, reporter):
    path = write("a.faa", FASTA)
    write("._a.faa", b"\0\5\x16\7")
    write(".hidden.faa", FASTA)
    write("README", "> Note\nPROTEINS\n")
    write("notes.txt", "Downloaded on Monday\n")
    assert list(genes([tmp_path, path], reporter=reporter)) == ["a"]
    assert not reporter.warnings


def test_dna_and_subfolders_that_are_left_out_are_named(write, tmp_path, reporter):
    write("a.faa", FASTA)
    write("b.fna", DNA)
    write("results/groups/OG1.fa", FASTA)
    assert list(genes([tmp_path], reporter=reporter)) == ["a"]
    assert "b.fna" in reporter.warnings
    assert "did not look into results" in reporter.warnings


def test_prokka_and_bakta_folders_are_one_genome_each(write, tmp_path, reporter):
    others = {"fna": DNA, "ffn": DNA, "gff": GFF, "tbl": ">Feature c\n1\t9\tCDS\n", "log": "done"}
    for suffix, content in {"faa": FASTA, "hypotheticals.faa": ">a\nMEL\n", **others}.items():
        write(f"one/x.{suffix}", content)
        write(f"two/y.{suffix}", content.replace("MELK", "MELV"))
    assert genes([tmp_path], reporter=reporter) == {"x": ["a", "b"], "y": ["a", "b"]}
    assert not reporter.warnings


def test_an_ncbi_datasets_folder_is_read_with_the_isoforms_of_its_annotation(write, tmp_path):
    rows = [f"c\t.\tmRNA\t1\t9\t.\t+\t.\tID=rna-{p};Parent=gene-1" for p in "ab"]
    rows += [f"c\t.\tCDS\t1\t9\t.\t+\t0\tID=cds-{p};Parent=rna-{p};protein_id={p}" for p in "ab"]
    for assembly in ("GCF_1.1", "GCF_2.1"):
        write(f"ncbi_dataset/data/{assembly}/protein.faa", FASTA)
        write(f"ncbi_dataset/data/{assembly}/{assembly}_ASM_genomic.fna", DNA)
    write("ncbi_dataset/data/GCF_2.1/genomic.gff", "\n".join(rows))
    write("ncbi_dataset/data/dataset_catalog.json", "{}")
    assert genes([tmp_path]) == {"GCF_1.1": ["a", "b"], "GCF_2.1": ["b"]}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.faa": FASTA, "a.fasta": FASTA}, 'a.faa and .*a.fasta would both be the genome "a"'),
        ({"x/a.faa": FASTA, "y/a.faa.gz": FASTA}, "would both be"),
        ({"a.fna": DNA}, "a.fna: this is DNA"),
        ({"a.faa": FASTA, "b.faa": ""}, "b.faa: the file is empty"),
        ({"a.faa": FASTA, "b.faa": "<html>\n404"}, "b.faa: this is an HTML"),
        ({"a.faa.gz": gzip.compress(FASTA.encode())[:-4]}, "truncated"),
        ({"all.zip": b"PK\3\4"}, "Unpack all.zip"),
        ({}, "holds no FASTA"),
    ],
)
def test_a_bad_folder_is_refused(write, tmp_path, files, message):
    for name, content in files.items():
        write(name, content)
    with pytest.raises(InputError, match=message):
        read_proteomes([tmp_path])


def test_a_pipe_is_read(pipe, reporter):
    assert list(genes([pipe(FASTA)], reporter=reporter).values()) == [["a", "b"]]
    assert "is a pipe" in reporter.warnings


@pytest.mark.parametrize(
    ("header", "kept"),
    [
        ("p{} pep gene:ENSG1.2 transcript:T", 1),
        ("p{} gene=G1", 1),
        ("p{} [gene=x] [db_xref=GeneID:5]", 1),
        ("sp|P12345-{}|X_HUMAN", 1),
        ("p{} [gene=insA]", 3),
        ("sp|P1234{}|X_ECOLI GN=tuf", 3),
    ],
)
def test_isoforms_are_dropped_only_where_a_header_identifies_the_gene(
    write, reporter, header, kept
):
    records = [f">{header.format(n)}\n{s}\n" for n, s in ((3, "MELK"), (1, "ME"), (2, "MELV"))]
    (proteome,) = read_proteomes([write("a.faa", "".join(records))], reporter=reporter)
    assert proteome.sequences == (["MELV"] if kept == 1 else ["ME", "MELV", "MELK"])
    assert ("dropped 2" in reporter.warnings) == (kept == 1)


def test_a_table_names_isoforms(write):
    files = [write("x.faa", FASTA), write("y.faa", FASTA)]
    assert genes(files, isoforms=write("t", "a,g\nb,g")) == {"x": ["b"], "y": ["b"]}
    table = write("t", "genome,gene,protein\nx,g,a\nx,g,b")
    assert genes(files, isoforms=table) == {"x": ["b"], "y": ["a", "b"]}
    with pytest.raises(InputError, match="none of its proteins"):
        genes(files, isoforms=write("t", "g1,a\ng2,b"))


def test_a_gene_map_splits_a_pooled_file(write, reporter):
    pooled = write("all.faa", FASTA + ">gi|77|ref|NP_1.1|\nMEK\n")
    p2o = write("p2o.csv", "a,Eco\nb,Bsu\n77,Eco\nlost,Eco\n")
    found = genes([pooled], gene_map=p2o, reporter=reporter)
    assert found == {"Bsu": ["b"], "Eco": ["a", "gi|77|ref|NP_1.1|"]}
    assert '1 gene without a sequence: "lost"' in reporter.warnings


def test_a_protein_that_the_gene_map_lacks_is_refused(write):
    with pytest.raises(InputError, match=r'line 3: .* no genome for "a"'):
        genes([write("all.faa", FASTA)], gene_map=write("map", "b,Eco"))


def test_the_mollicutes_have_all_their_proteins(data):
    proteomes = read_proteomes([data / "proteomes/mollicutes"])
    assert (len(proteomes), sum(map(len, proteomes))) == (21, 16_432)


def test_many_clones_get_a_few_warnings_and_a_count(write, reporter):
    files = [
        write(f"{clone:02}{copy}.faa", f">a\nMEL{'K' * clone}\n")
        for clone in range(20)
        for copy in "ab"
    ]
    read_proteomes(files, reporter=reporter)
    *named, rest = reporter.warnings.splitlines()
    assert len(named) == 5 and named[0].startswith("00a, 00b have identical proteins")
    assert "30 more genomes, in 15 sets" in rest
