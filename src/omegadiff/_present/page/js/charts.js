function drawSamples(parent, { pca, explained, labels }) {
  const axis = (number) => ({ ...padded(pca.map((row) => row[`pc${number}`])), title: `PC${number} (${explained[number - 1]} of the variance)` });
  const chart = plot(parent, axis(1), axis(2), { height: 300 });
  for (const row of pca) {
    if (row.outlier) chart.dot("ring", row.pc1, row.pc2, 7.5);
    const dot = chart.dot(`sample group-${labels.indexOf(row.group)}`, row.pc1, row.pc2, pca.length > 500 ? 2.2 : 3.6);
    explain(dot, () => `${row.sample}\n${row.group}${row.outlier ? ", flagged as an outlier" : ""}`);
  }
}

// Two genes in each group. Both groups share their axes, so that slopes can be compared by eye.
function drawPair(panel, { ends, r, change, known, passes }, { genes, values }) {
  const clouds = values.map(([packed, step]) => {
    const bytes = signedBytes(packed);
    return Array.from({ length: bytes.length / genes.length }, (_, row) => ends.map((end) => step * bytes[row * genes.length + end]));
  });
  const reach = Math.max(1, ...clouds.flat(2).map(Math.abs));
  const axes = ends.map((end) => ({ from: -1.1 * reach, to: 1.1 * reach, title: shortened(genes[end], 16) }));
  panel.querySelector("strong").textContent = `${ends.map((end) => genes[end]).join(" – ")}: ${passes ? change : "no clear change"}${known ? " (a known interaction)" : ""}`;
  const parent = panel.querySelector(".clouds");
  parent.replaceChildren();
  clouds.forEach((points, group) => {
    const figure = add(parent, "figure");
    add(figure, "figcaption", `${data.shortLabels[group]}: r = ${r[group]}`);
    const chart = plot(figure, ...axes, { width: 190, height: 180, left: 34 });
    for (const point of points) chart.dot(`sample group-${group}`, ...point, 2.1);
    const rise = reach * parseFloat(r[group].replace("−", "-"));
    chart.shape("polyline", "fit", [[-reach, -rise], [reach, rise]]);
  });
}

// The estimated network. Returns the shapes of its edges.
function drawNetwork(parent, { network, edges, genes }) {
  const { width, height, fontSize, nodes, lineWidths } = network;
  const svg = draw(parent, "svg", { viewBox: `-10 -10 ${width + 20} ${height + 20}`, "font-size": fontSize, role: "img", "aria-label": "The estimated network" });
  const nodeOf = new Map(nodes.map((node) => [node.gene, node]));
  const shapes = edges.map((edge, number) => {
    const [a, b] = edge.ends.map((end) => nodeOf.get(end));
    const shape = draw(svg, "g", { class: `edge ${edge.change}` });
    svg.prepend(shape); // so that the best supported are on top
    const line = (kind, extra) => draw(shape, "line", { class: kind, x1: a.x, y1: a.y, x2: b.x, y2: b.y, "stroke-width": lineWidths[number] + extra });
    line("halo", 6);
    if (edge.known) line("known", 3.6);
    line("stroke", 0);
    explain(shape, () => `${genes[a.gene]} – ${genes[b.gene]}\nr ${edge.r.join(" to ")}`);
    return shape;
  });
  for (const node of nodes) {
    const shape = draw(svg, "g", { class: "node" });
    draw(shape, "circle", { cx: node.x, cy: node.y, r: node.radius, fill: node.fill });
    draw(shape, "text", { x: node.label_x, y: node.label_y + 0.36 * fontSize }, node.label);
    explain(shape, () => genes[node.gene]);
  }
  return shapes;
}
