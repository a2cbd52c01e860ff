// One pathway's changed pairs as a network, tied to their table and to the panel of samples.

class Network {
  constructor(section, network, { labels, shortLabels }) {
    Object.assign(this, { section, labels, shortLabels, nodes: network.nodes, edges: network.edges });
    this.table = new Listing(section.querySelector(".listing.edges"));
    this.svg = draw(section.querySelector(".canvas"), "svg", {
      "font-size": network.fontSize,
      role: "img",
      "aria-label": "The changed pairs as a network; the table holds the same pairs",
    });
    this.edges.forEach((edge, number) => {
      edge.row = this.table.rows[number];
      edge.ends = [this.nodes[edge.a], this.nodes[edge.b]];
    });
    for (const edge of [...this.edges].reverse()) this.drawEdge(edge); // the best on top
    for (const node of this.nodes) this.drawNode(node, network.fontSize);
    const whole = { x: -14, y: -14, width: network.width + 28, height: network.height + 28 };
    makeZoomable(this.svg, whole, section.querySelectorAll("[data-zoom]"));
    section.querySelector(".controls").addEventListener("input", () => this.filter());
    this.filter();
  }

  drawEdge(edge) {
    const [a, b] = edge.ends;
    const kind = `edge ${edge.change}${edge.direct ? "" : " pale"}`;
    const angle = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const reach = edge.width / 2 + 3;
    edge.shape = draw(this.svg, "g", { class: kind, transform: `translate(${a.x} ${a.y}) rotate(${angle})` });
    draw(edge.shape, "rect", { class: "halo", y: -reach, width: length, height: 2 * reach });
    if (edge.known) draw(edge.shape, "line", { class: "known", x2: length, "stroke-width": edge.width + 3.6 });
    draw(edge.shape, "line", { class: "stroke", x2: length, "stroke-width": edge.width });
    explain(edge.shape, () => `${this.words(edge).pair}\n${this.words(edge).facts}`);
    for (const target of [edge.shape, edge.row]) {
      target.addEventListener("click", () => {
        this.select(edge);
        this.section.querySelector(".clouds").scrollIntoView({ block: "nearest" });
      });
    }
  }

  drawNode(node, fontSize) {
    node.shape = draw(this.svg, "g", { class: "node" });
    draw(node.shape, "circle", { cx: node.x, cy: node.y, r: node.radius, fill: node.fill });
    draw(node.shape, "text", { x: node.label_x, y: node.label_y + 0.36 * fontSize }, node.label);
    const own = () => this.kept.filter((edge) => edge.ends.includes(node));
    const facts = [node.gene];
    if (node.log2_fold_change !== null) facts.push(`Log₂ fold change: ${node.log2_fold_change.toFixed(1).replace("-", "−")}`);
    explain(node.shape, () => [...facts, `Pairs shown: ${own().length}`].join("\n"));
    node.shape.addEventListener("pointerenter", () => this.focus(own()));
    node.shape.addEventListener("pointerleave", () => this.focus([]));
  }

  focus(edges) {
    const near = new Set(edges.flatMap((edge) => [edge, ...edge.ends]));
    for (const item of [...this.edges, ...this.nodes]) item.shape.classList.toggle("near", near.has(item));
    this.svg.classList.toggle("focusing", edges.length > 0);
  }

  filter() {
    const [q, direct] = ["q", "direct"].map((name) => this.section.querySelector(`[name=${name}]`));
    this.kept = this.edges.filter((edge) => edge.q_value <= Number(q.value) && (edge.direct || !direct.checked));
    const kept = new Set(this.kept.flatMap((edge) => [edge, edge.row, ...edge.ends]));
    for (const item of [...this.edges, ...this.nodes]) item.shape.classList.toggle("filtered", !kept.has(item));
    this.table.filter((row) => kept.has(row));
    if (!kept.has(this.selected)) this.select(this.kept[0]);
  }

  // `edge` is undefined where the filters leave none.
  select(edge) {
    this.selected = edge;
    for (const other of this.edges) {
      for (const element of [other.shape, other.row]) element.classList.toggle("selected", other === edge);
    }
    const panel = this.section.querySelector(".edge-panel");
    panel.hidden = !edge;
    if (!edge) return;
    this.table.reveal(edge.row);
    const { pair, facts } = this.words(edge);
    panel.querySelector("h4").textContent = pair;
    panel.querySelector(".facts").textContent = facts;
    const genes = edge.ends.map((node) => node.gene);
    drawPair(panel.querySelector(".clouds"), edge.clouds, genes, this.shortLabels);
  }

  // Read from the table's row, so that a number is written the same way everywhere.
  words(edge) {
    const [pair, , before, after, , q] = [...edge.row.cells].map((cell) => cell.textContent);
    const [reference, other] = this.labels;
    const facts = [`Correlation ${before} in ${reference} and ${after} in ${other}: ${edge.change} (q = ${q}).`];
    if (edge.direct) facts.push("It is direct: it changes with the other genes allowed for.");
    if (edge.known) facts.push("It is a known interaction.");
    return { pair, facts: facts.join(" ") };
  }
}
