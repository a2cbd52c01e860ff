// The two groups' correlation matrices, side by side, with one pixel a pair.

const MOST_NAMED = 45;

function drawMatrices(parent, { genes, significant, groups }, { labels, shortLabels, colors }) {
  const size = genes.length;
  const hundredths = groups.map(signedBytes);
  const read = (group, a, b) => {
    const [row, column] = [Math.max(a, b), Math.min(a, b)];
    return a === b ? 100 : hundredths[group][(row * (row - 1)) / 2 + column];
  };
  const written = (value) => (value / 100).toFixed(2).replace("-", "−");

  add(parent, "span");
  for (const label of shortLabels) add(parent, "strong", label);
  const names = add(parent, "div");
  names.className = size <= MOST_NAMED ? "names" : "names ticks";
  names.style.setProperty("--genes", size);
  genes.forEach((gene, row) => {
    add(names, "span", size <= MOST_NAMED ? shortened(gene, 11) : "").classList.toggle("strong", significant[row] > 0);
  });

  hundredths.forEach((_, group) => {
    const canvas = Object.assign(add(parent, "canvas"), { width: size, height: size, role: "img" });
    canvas.ariaLabel = `The correlations in ${labels[group]}`;
    const pen = canvas.getContext("2d");
    const image = pen.createImageData(size, size);
    const pixels = new DataView(image.data.buffer);
    const palette = colors.map((color) => parseInt(`${color.slice(1)}ff`, 16));
    for (let cell = 0; cell < size * size; cell++) {
      pixels.setUint32(4 * cell, palette[100 + read(group, Math.floor(cell / size), cell % size)]);
    }
    pen.putImageData(image, 0, 0);
    explain(canvas, (event) => {
      const box = canvas.getBoundingClientRect();
      const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
      const [a, b] = shares.map((share) => Math.max(0, Math.min(size - 1, Math.floor(share * size))));
      return [`${genes[a]} – ${genes[b]}`, ...labels.map((label, each) => `${written(read(each, a, b))} in ${label}`)].join("\n");
    });
  });
}
