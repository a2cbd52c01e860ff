"""The differential network as GraphML, for Cytoscape and Gephi."""

import os
from typing import Any

import pandas as pd

from omegadiff._analysis.evidence_order import ranked_edges, ranked_genes
from omegadiff._files import whole_file
from omegadiff._names import printable
from omegadiff._present import style
from omegadiff._results.types import PathwayDetail


def write_graphml(detail: PathwayDetail, path: str | os.PathLike[str]) -> None:
    """Write every gene tested and every row of edges.tsv, with their columns as attributes."""
    import networkx as nx  # slow to import, and most jobs do not need it

    reference, case = map(printable, detail.labels)
    graph: nx.Graph[str] = nx.Graph(name=printable(detail.name), reference=reference, case=case)
    for gene in ranked_genes(detail).to_dict("records"):
        name = printable(gene.pop("gene"))
        # Cytoscape shows `name`, and Gephi `label`.
        graph.add_node(name, name=name, label=name, **_known(gene))
    for edge in ranked_edges(detail).to_dict("records"):
        rises = edge["partial_case"] > edge["partial_reference"]
        graph.add_edge(
            printable(edge.pop("gene_a")),
            printable(edge.pop("gene_b")),
            interaction="rises" if rises else "falls",
            color=style.CHANGES[edge["change"]],
            weight=abs(edge["w"]),  # layouts need a positive weight, and delta can be 0
            **_known(edge),
        )
    writer = nx.GraphMLWriter(graph, prettyprint=True)
    # Cytoscape gives each <data> to the last node or edge that it read, so the graph's go first.
    element = writer.xml.find("graph")
    element[:] = sorted(element, key=lambda child: child.tag != "data")
    with whole_file(path) as scratch, scratch.open("wb") as stream:
        writer.dump(stream)


def _known(attributes: dict[Any, Any]) -> dict[str, Any]:
    """GraphML has no missing value, and Java cannot parse 'nan': leave the attribute out."""
    return {name: value for name, value in attributes.items() if pd.notna(value)}
