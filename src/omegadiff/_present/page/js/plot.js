// Axes for the small charts. An axis is { from, to, title }, and may have only `whole` numbers.

function ticks({ from, to, whole }, wanted) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const rough = Math.max((high - low) / wanted, whole ? 1 : 0);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((multiple) => multiple * unit >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function padded(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.07 * (high - low || Math.abs(high) || 1);
  return { from: low - margin, to: high + margin };
}

function plot(parent, across, up, { width = 0, height = 230, left = 48 } = {}) {
  width ||= Math.max(300, Math.min(parent.clientWidth, 500));
  const label = `${up.title} against ${across.title}`;
  const svg = draw(parent, "svg", { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  const [right, top, bottom] = [width - 6, 6, height - 34];
  const scale = ({ from, to }, start, end) => (value) => start + ((end - start) * (value - from)) / (to - from);
  const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
  const written = (value) => value.toLocaleString("en", { maximumSignificantDigits: 6 }).replace("-", "−");

  draw(svg, "rect", { class: "ground", x: left, y: top, width: right - left, height: bottom - top });
  for (const value of ticks(across, Math.max(4, width / 70))) {
    draw(svg, "line", { class: "rule", x1: x(value), x2: x(value), y1: top, y2: bottom });
    const text = written(value);
    draw(svg, "text", { x: Math.min(x(value), width - 3.5 * text.length), y: bottom + 14 }, text);
  }
  for (const value of ticks(up, Math.max(4, height / 40))) {
    draw(svg, "line", { class: "rule", x1: left, x2: right, y1: y(value), y2: y(value) });
    draw(svg, "text", { class: "up", x: left - 4, y: y(value) + 4 }, written(value));
  }
  draw(svg, "text", { class: "title", x: (left + right) / 2, y: height - 4 }, across.title);
  draw(svg, "text", { class: "title", transform: `translate(10 ${(top + bottom) / 2}) rotate(-90)` }, up.title);

  return {
    shape: (tag, kind, points) => draw(svg, tag, { class: kind, points: points.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") }),
    dot: (kind, a, b, r) => draw(svg, "circle", { class: kind, cx: x(a), cy: y(b), r }),
  };
}
