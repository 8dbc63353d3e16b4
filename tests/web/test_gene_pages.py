"""A gene's place, neighbours and architecture, on its page and in `symbet show`."""

import pytest
from lxml import html

from symbet.algorithms.domains.simulation import simulate_fusions
from symbet.cli.portraits import portrait

SIMULATION = simulate_fusions(genomes=6, events=1, seed=1, divergence=0.25)
FUSED = next(event for event in SIMULATION.events if event.kind == "fusion")
PLACED, UNPLACED, *_ = SIMULATION.proteomes
#: The order on the contig, which is not that of the IDs.
ORDER = list(PLACED.ids[::-1])


@pytest.fixture(scope="module")
def project(build, tmp_path_factory):
    folder, annotations = (tmp_path_factory.mktemp(name) for name in ("proteins", "annotations"))
    for name, text in SIMULATION.fasta().items():
        (folder / f"{name}.faa").write_text(text)
    lines = (
        f"<i>chr\t.\tCDS\t{5000 * n + 1}\t{5000 * n + 300}\t.\t{'+-'[n % 2]}\t0\t"
        f"ID={gene};gene=sym{n};locus_tag=TAG_{n}\n"
        for n, gene in enumerate(ORDER)
    )
    (annotations / f"{PLACED.name}.gff").write_text("##gff-version 3\n" + "".join(lines))
    project = build(folder, positions=annotations)
    project.domains()
    return project


@pytest.fixture(scope="module")
def page(browse, project):
    client = browse(project)
    return lambda path, **query: html.fromstring(client.get(path, params=query or None).text)


def test_a_gene_has_its_place_and_its_neighbours_in_order(project, page):
    name, place = f"{PLACED.name}:{ORDER[1]}", "<i>chr, from 5,001 to 5,300, on the - strand"
    gene, document = project.gene(name), page("/gene", name=name)
    near = [ORDER[0], *ORDER[2:7]]
    assert list(gene.neighbours.offset) == [-1, 1, 2, 3, 4, 5]
    assert document.xpath("//*[@id='neighbours']//a/text()") == near
    lines = list(portrait(gene, None))
    assert [line.split()[1] for line in lines[-6:]] == near
    for text in ("\n".join(lines), document.text_content()):
        assert all(fact in text for fact in (place, "Symbol sym1.", "Locus tag TAG_1."))


def test_a_gene_without_a_position_says_nothing_of_one(project, page):
    name = f"{UNPLACED.name}:{UNPLACED.ids[0]}"
    assert project.gene(name).place is None
    assert "Neighbours" not in page("/gene", name=name).xpath("//h2/text()")


def test_a_fused_gene_is_drawn_to_scale_on_its_page_and_on_its_families(project, page):
    name = f"{FUSED.genome}:{FUSED.gene}"
    parts = project.query_table("architecture", gene=name).records()
    boxes = page("/gene", name=name).xpath("//svg[@class='architecture']/a")
    assert [box.get("href") for box in boxes] == [f"/groups/{part['group']}" for part in parts]
    first, second = (float(box.find("rect").get("width")) for box in boxes)
    assert first / (first + second) == pytest.approx(parts[0]["end"] / parts[1]["end"], abs=0.001)
    assert f"Parts: 1-{parts[0]['end']} " in "".join(portrait(project.gene(name), None))

    drawn = page(boxes[0].get("href")).xpath("//td/svg[@class='architecture']/@aria-label")
    wanted = project.query("architectures", group=parts[0]["group"]).architecture
    assert drawn == [", ".join(families) for families in wanted] and len(drawn) > 1
