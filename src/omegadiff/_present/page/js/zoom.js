// Zooming and panning by an SVG's viewBox. A plain wheel is left to scroll the page.

function makeZoomable(svg, whole, buttons) {
  let view = whole;
  let grabbed = null;
  const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
  const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

  function look({ x, y, width, height }) {
    x = clamp(x, whole.x, whole.x + whole.width - width);
    y = clamp(y, whole.y, whole.y + whole.height - height);
    view = { x, y, width, height };
    svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    svg.classList.toggle("zoomed", width < 0.999 * whole.width);
  }

  function zoom(factor, fixed = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const shrink = clamp(view.width / factor, whole.width / 12, whole.width) / view.width;
    look({
      x: fixed.x - (fixed.x - view.x) * shrink,
      y: fixed.y - (fixed.y - view.y) * shrink,
      width: view.width * shrink,
      height: view.height * shrink,
    });
  }

  const actions = { in: () => zoom(1.5), out: () => zoom(1 / 1.5), fit: () => look(whole) };
  for (const button of buttons) button.addEventListener("click", actions[button.dataset.zoom]);
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), at(event));
  }, { passive: false });
  svg.addEventListener("pointerdown", (event) => (grabbed = at(event)));
  svg.addEventListener("pointerleave", () => (grabbed = null));
  svg.addEventListener("pointermove", (event) => {
    if (!grabbed || !event.buttons) return;
    const now = at(event);
    look({ ...view, x: view.x + grabbed.x - now.x, y: view.y + grabbed.y - now.y });
  });
  look(whole);
}
