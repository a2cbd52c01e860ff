// The two groups' correlation matrices, side by side. A pair has one pixel, or more in the core.

function drawMatrices(parent, { genes, names, core, enlarged, groups }) {
  const { labels, shortLabels, colors } = data;
  const geneAt = genes.flatMap((_, row) => Array(row < core ? enlarged : 1).fill(row));
  const size = geneAt.length;
  const hundredths = groups.map(signedBytes);
  const read = (group, a, b) => {
    const [row, column] = [Math.max(a, b), Math.min(a, b)];
    return a === b ? 100 : hundredths[group][(row * (row - 1)) / 2 + column];
  };
  const written = (value) => (value / 100).toFixed(2).replace("-", "−");

  add(parent, "span");
  for (const label of shortLabels) add(parent, "strong", label);
  const column = add(parent, "div");
  column.className = "names";
  parent.style.setProperty("--rows", size / enlarged);
  parent.style.setProperty("--core", core);
  parent.classList.toggle("framed", core > 0);
  names.forEach((name, row) => add(column, "span", name).classList.toggle("strong", row < core));

  hundredths.forEach((_, group) => {
    const canvas = Object.assign(add(Object.assign(add(parent, "div"), { className: "matrix" }), "canvas"), { width: size, height: size, role: "img" });
    canvas.ariaLabel = `The correlations in ${labels[group]}`;
    const pen = canvas.getContext("2d");
    const image = pen.createImageData(size, size);
    const pixels = new DataView(image.data.buffer);
    const palette = colors.map((color) => parseInt(`${color.slice(1)}ff`, 16));
    for (let cell = 0; cell < size * size; cell++) {
      pixels.setUint32(4 * cell, palette[100 + read(group, geneAt[Math.floor(cell / size)], geneAt[cell % size])]);
    }
    pen.putImageData(image, 0, 0);
    explain(canvas, (event) => {
      const box = canvas.getBoundingClientRect();
      const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
      const [a, b] = shares.map((share) => geneAt[Math.max(0, Math.min(size - 1, Math.floor(share * size)))]);
      return [`${genes[a]} – ${genes[b]}`, ...labels.map((label, each) => `${written(read(each, a, b))} in ${label}`)].join("\n");
    });
  });
}
