from symbet import graphs


def test_python_gets_the_groups_of_each_graph_command(tmp_path):
    file = tmp_path / "bow-tie.abc"
    file.write_text("a b\na c\nb c\nc d\nc e\nd e\nx y\n")
    assert graphs.cogs(file) == [["a", "b", "c"], ["c", "d", "e"]]
    assert graphs.stringencies(file, lowest=2)[:2] == [(2, list("abcde")), (2, ["x", "y"])]
    assert graphs.markov_clusters(file) == [list("abcde"), ["x", "y"]]
    assert graphs.edited_clusters(file).cost == 2
