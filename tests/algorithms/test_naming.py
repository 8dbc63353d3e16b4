import pytest

from symbet.algorithms.naming import consensus_names
from symbet.core.records import Groups


@pytest.mark.parametrize(
    ("descriptions", "name"),
    [
        (
            ["MULTISPECIES: DNA gyrase [Vibrio]", "dna Gyrase [[Clostridium] sp.]", "ATPase"],
            "DNA gyrase",
        ),
        (
            ["hypothetical protein", "Uncharacterized protein", "hypothetical protein", "RecA"],
            "RecA",
        ),
        (['"HAD hydrolase"', "HAD hydrolase", "ATPase"], "HAD hydrolase"),
        (["", "", "hypothetical protein"], "hypothetical protein"),
        (["Protein RecA OS=Escherichia coli OX=83333 GN=recA"], "Protein RecA"),
        (["[gene=recA] [protein=recombinase [ATP]] [protein_id=NP_1.1]"], "recombinase [ATP]"),
        (["pep chromosome:X gene:E1 description:titin [Source:HGNC Symbol]"], "titin"),
        (['pep gene:E1 description:"ribose kinase"'], "ribose kinase"),
        (['pep gene:E1 description:"titin [Source:HGNC Symbol]"'], "titin"),
        (['pep gene:E1 description:"titin" [Source:HGNC Symbol]'], "titin"),
        (["[Listeria phage P100] [major capsid protein]"], "major capsid protein"),
        (
            ["[acyl-carrier-protein] S-malonyltransferase"],
            "[acyl-carrier-protein] S-malonyltransferase",
        ),
        (["# 2 # 181 # 1 # ID=1_1;partial=10", ""], "unnamed"),
    ],
)
def test_a_group_takes_its_members_commonest_telling_description(descriptions, name):
    groups = Groups.from_lists([[0], range(1, len(descriptions) + 1)])
    assert consensus_names(groups, ["other", *descriptions]) == ["other", name]
