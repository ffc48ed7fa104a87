"""Files that cannot be read, or only with a doubt, and the words that say why."""

from pathlib import Path

import pytest

import kcsp_gt as kcsp

NODES = '<node id="a"/><node id="b"/>'
GRAPH = f'<graph edgedefault="undirected">{NODES}{{}}</graph>'


@pytest.mark.parametrize(
    ("name", "text", "options", "words"),
    [
        ("a.gml", "graph [ node [ id 1 ] ] ]", {}, "not valid GML"),
        ("a.gml", "graph [ node [ label 1 ] ]", {}, "id"),
        ("a.gml", "graph [ directed 1 ]", {}, "one graph, with nodes"),
        ("a.gml", "graph [ node [ id 1 ] ]", {"endpoints": ("a", "b")}, "not a table"),
        ("a.graphml", "<graphml></graphml>", {}, "not GraphML with nodes"),
        ("a.graphml", f"<graphml>{2 * GRAPH.format('')}</graphml>", {}, "second graph"),
        (
            "a.graphml",
            f"<graphml>{GRAPH.format('<hyperedge/>')}</graphml>",
            {},
            "hyperedges",
        ),
        ("a.gexf", '<!DOCTYPE a [<!ENTITY b "c">]><gexf/>', {}, "entities"),
        ("a.net", 2 * '*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', {}, "second network"),
        ("a.csv", "from,to\na,b\n", {"sheet": "x"}, "no sheets"),
        ("a.csv", "from,to\né,b\n", {"encoding": "ascii"}, "not ascii text"),
        ("a.csv", "# only a comment\n", {}, "no edges"),
    ],
)
def test_the_file_and_the_cause_are_named(name, text, options, words):
    Path(name).write_text(text)
    with pytest.raises(kcsp.FileFormatError, match=f"{name}.*{words}"):
        kcsp.load_network(name, **options)


def test_a_first_line_that_may_be_counts_gets_a_warning():
    Path("a.txt").write_text("4 3\n1 2\n2 3\n3 4\n")
    with pytest.warns(kcsp.DataWarning, match="may count the vertices"):
        assert kcsp.load_network("a.txt").num_edges() == 4


def test_a_comment_in_gml():
    Path("a.gml").write_text("graph [\n# node [ id 2 ]\nnode [ id 1 ] ]")
    assert kcsp.load_network("a.gml").num_vertices() == 1
