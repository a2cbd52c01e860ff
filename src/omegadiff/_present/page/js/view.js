// The reader's view: which sections are open, what the controls say, and what is on the screen.
//
// After Back or a reload, a browser refills the controls without applying them, and scrolls to the
// same pixel of a page whose sections have closed. So the page keeps its own view.

const controls = [...document.querySelectorAll("input")];
const controlKey = (control) => `${control.closest("[id]").id} ${control.name}`;
const viewKey = `omegadiff view of ${location.pathname}`;

// A fold is named by its place in the nearest element that has an id.
function folds() {
  return [...document.querySelectorAll("details")].map((fold) => {
    const holder = fold.closest("[id]");
    return [`${holder.id} ${[...holder.querySelectorAll("details")].indexOf(fold)}`, fold];
  });
}

function currentView() {
  const parts = [...document.querySelectorAll("section[id], details[id]")];
  const top = (part) => part.getBoundingClientRect().top;
  const inView = parts.findLast((part) => top(part) < innerHeight / 2) ?? parts[0];
  return {
    open: Object.fromEntries(folds().map(([key, fold]) => [key, fold.open])),
    values: Object.fromEntries(controls.map((control) => [controlKey(control), control.value])),
    inView: inView.id,
    top: top(inView),
  };
}

function restoreView({ open, values, inView, top }) {
  for (const [key, fold] of folds()) fold.open = open[key] ?? fold.open;
  for (const control of controls) {
    control.value = values[controlKey(control)] ?? "";
    if (control.value) control.dispatchEvent(new Event("input", { bubbles: true }));
  }
  // By the next frame, the sections that were just opened have drawn their charts.
  setTimeout(() => requestAnimationFrame(() => {
    const part = document.getElementById(inView);
    if (part) scrollBy(0, part.getBoundingClientRect().top - top);
  }));
}

// A browser may forbid storage. The page then starts afresh.
function withStorage(action) {
  try {
    return action(sessionStorage);
  } catch {
    return null;
  }
}

for (const control of controls) control.autocomplete = "off";
addEventListener("pagehide", () => withStorage((storage) => storage.setItem(viewKey, JSON.stringify(currentView()))));
addEventListener("pageshow", ({ persisted }) => {
  if (persisted || performance.getEntriesByType("navigation")[0]?.type === "navigate") return;
  const view = withStorage((storage) => JSON.parse(storage.getItem(viewKey)));
  if (view) restoreView(view);
});

// Paper has no folds.
let closedFolds = [];
addEventListener("beforeprint", () => {
  closedFolds = [...document.querySelectorAll("details:not([open], .unprinted, td *)")];
  for (const fold of closedFolds) fold.open = true;
});
addEventListener("afterprint", () => closedFolds.forEach((fold) => (fold.open = false)));

// On paper nothing scrolls, so print.css sets a table's type by its number of columns.
for (const table of document.querySelectorAll(".scroll > table")) {
  table.style.setProperty("--columns", Math.max(...[...table.rows].slice(0, 3).map((row) => row.cells.length)));
}
