function drawBand(parent, band) {
  const highest = Math.max(1, ...band.flatMap((row) => [row.observed, row.upper]));
  const chart = plot(
    parent,
    { from: 1, to: Math.max(2, band.at(-1).rank), log: true, title: "Rank of the gene pair" },
    { from: 0, to: 1.05 * highest, title: "|W|" },
  );
  const line = (column) => band.map((row) => [row.rank, row[column]]);
  chart.shape("polygon", "range", [...line("upper"), ...line("lower").reverse()]);
  chart.shape("polyline", "median", line("median"));
  chart.shape("polyline", "observed", line("observed"));
}

function drawPath(parent, path, penalty) {
  const { from, to } = padded(path.map((row) => row.penalty));
  const most = 1.05 * Math.max(1, ...path.map((row) => row.edges));
  const chart = plot(parent, { from: to, to: from, title: "Penalty, λ" }, { from: 0, to: most, whole: true, title: "Edges" });
  chart.shape("polyline", "observed", path.map((row) => [row.penalty, row.edges]));
  chart.shape("polyline", "chosen", [[penalty, 0], [penalty, most]]);
  for (const row of path) {
    explain(chart.dot("step", row.penalty, row.edges, 2.5), () => `Penalty ${row.penalty.toPrecision(3)}\nEdges: ${row.edges}`);
  }
}

function drawSamples(parent, { pca, explained, labels }) {
  const axis = (number) => ({ ...padded(pca.map((row) => row[`pc${number}`])), title: `PC${number} (${explained[number - 1]} of the variance)` });
  const chart = plot(parent, axis(1), axis(2), { height: 300 });
  for (const row of pca) {
    if (row.outlier) chart.dot("ring", row.pc1, row.pc2, 7.5);
    const dot = chart.dot(`sample group-${labels.indexOf(row.group)}`, row.pc1, row.pc2, pca.length > 500 ? 2.2 : 3.6);
    explain(dot, () => `${row.sample}\n${row.group}${row.outlier ? ", flagged as an outlier" : ""}`);
  }
}

// Both groups share their axes, so that slopes can be compared by eye.
function drawPair(parent, clouds, genes, captions) {
  const limit = 1.1 * Math.max(...clouds.map(([, reach]) => reach));
  const axes = genes.map((gene) => ({ from: -limit, to: limit, title: shortened(gene, 16) }));
  parent.replaceChildren();
  clouds.forEach(([points, reach, slope], group) => {
    const figure = add(parent, "figure");
    add(figure, "figcaption", captions[group]);
    const chart = plot(figure, ...axes, { width: 160, height: 160, left: 34 });
    const bytes = signedBytes(points);
    for (let i = 0; i < bytes.length; i += 2) {
      chart.dot(`sample group-${group}`, (bytes[i] * reach) / 127, (bytes[i + 1] * reach) / 127, 2.1);
    }
    chart.shape("polyline", "fit", [[-reach, -reach * slope], [reach, reach * slope]]);
  });
}
