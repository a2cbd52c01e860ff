import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.simulated_results import simulated_detail

from omegadiff._present.drawing.layout import crossings, network_layout
from omegadiff._present.drawing.lettering import text_width, wrapped

SHAPES = {
    "pair": nx.path_graph(2),
    "chain": nx.path_graph(60),
    "star": nx.star_graph(120),
    "clique": nx.complete_graph(25),
    "twins": nx.complete_bipartite_graph(3, 40),
    "pairs": nx.Graph([(i, i + 1) for i in range(0, 200, 2)]),
}


def edge_table(pairs):
    return pd.DataFrame([(a, b, 3.0) for a, b in pairs], columns=["gene_a", "gene_b", "w"])


def laid_out(edges):
    """Every other gene is bold and marked, which makes its label wider."""
    names = sorted({*edges["gene_a"], *edges["gene_b"]})
    genes = pd.DataFrame({"gene": names, "significant": np.arange(len(names)) % 2 == 0})
    levels = {"log2_fold_change": -2.0 * genes["significant"], "at_floor": ""}
    return network_layout(edges, genes.assign(**levels))


def assert_nothing_overlaps(layout):
    boxes = []
    for node in layout.nodes.itertuples():
        boxes.append((node.label_x, node.label_y, node.label_width / 2, layout.font_size / 2, node))
        boxes.append((node.x, node.y, node.radius, node.radius, node))
    for x, y, across, up, _ in boxes:
        assert across - 1e-6 <= x <= layout.width - across + 1e-6
        assert up - 1e-6 <= y <= layout.height - up + 1e-6
    for a, b in itertools.combinations(boxes, 2):
        assert a[4] is b[4] or abs(a[0] - b[0]) >= a[2] + b[2] or abs(a[1] - b[1]) >= a[3] + b[3]


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes_have_no_overlaps(shape):
    pairs = [(f"GENE{a}", f"GENE{b}") for a, b in SHAPES[shape].edges]
    assert_nothing_overlaps(laid_out(edge_table(pairs)))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.text(min_size=1, max_size=40), min_size=2, max_size=14, unique=True), st.data())
def test_any_names_on_any_graph_have_no_overlaps(names, data):
    pairs = st.sampled_from(list(itertools.combinations(names, 2)))
    chosen = data.draw(st.lists(pairs, min_size=1, unique=True))
    assert_nothing_overlaps(laid_out(edge_table(chosen)))


def test_the_order_of_edges_and_of_their_ends_changes_nothing():
    edges = simulated_detail(40, 60).edges
    turned = edges[::-1].rename(columns={"gene_a": "gene_b", "gene_b": "gene_a"})
    pd.testing.assert_frame_equal(laid_out(edges).nodes, laid_out(turned).nodes)


def test_hubs_are_larger():
    nodes = laid_out(edge_table(["AB", "AC", "AD", "DE"])).nodes
    assert nodes.radius["A"] > nodes.radius["D"] > nodes.radius["E"]
    assert nodes.index[0] == "A"


def test_crossings_agree_with_points_sampled_along_the_segments():
    rng = np.random.default_rng(0)
    spots, starts, ends = rng.uniform(0, 10, (3, 12, 2))
    half = np.array([1.5, 0.5])
    along = starts + np.linspace(0, 1, 20_000)[:, None, None] * (ends - starts)
    expected = [(np.abs(along - spot) < half).all(axis=2).any(axis=0).sum() for spot in spots]
    assert list(crossings(spots, half, starts, ends)) == expected


@pytest.mark.parametrize(
    "text", ["several short words " * 9, "細胞" * 60, "HALLMARK_EPITHELIAL_MESENCHYMAL_TRANSITION"]
)
def test_wrapped_lines_fit_and_lose_nothing(text):
    lines = wrapped(text, 10, 120)
    assert max(text_width(line, 10) for line in lines) <= 120
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_a_name_breaks_only_between_words():
    name = "HALLMARK_EPITHELIAL_MESENCHYMAL_TRANSITION"
    assert wrapped(name, 10, 100) == ["HALLMARK_", "EPITHELIAL_", "MESENCHYMAL_", "TRANSITION"]
    long = "Transport of small molecules across the inner membrane R-HSA-1"
    assert wrapped(long, 10, 120, most=2) == ["Transport of small", "molecules … R-HSA-1"]
    first, second = wrapped("i " + "W" * 90 + "7", 10, 120)
    assert (first, second[-1]) == ("i", "7") and "…" in second and text_width(second, 10) <= 120
