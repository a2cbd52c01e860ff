// The report of one comparison: its findings' charts, the search, and links into closed parts.

function geneIn(index) {
  const lines = index.split("\n").map((line) => line.split("\t"));
  const byName = new Map(lines.map((line) => [line[0].toLowerCase(), line]));
  return (term) => {
    const [gene, steps] = byName.get(term.toLowerCase()) ?? [];
    let place = 0;
    return gene && { gene, places: steps.split(" ").map((step) => (place += Number(step))) };
  };
}

// A gene of one table is a gene in the other too, even where no row there holds it.
const genesIn = Object.fromEntries(Object.entries(data.rowsByGene).map(([name, index]) => [name, geneIn(index)]));
const anyGene = (term) => Object.values(genesIn).map((find) => find(term)?.gene).find(Boolean);
const listings = new Map();
for (const element of document.querySelectorAll(".listing")) {
  const find = genesIn[element.dataset.search];
  listings.set(element, new Listing(element, find && ((term) => find(term) ?? { gene: anyGene(term) })));
}

function drawFinding(fold) {
  if (fold.drawn) return;
  fold.drawn = true;
  const { matrices, pairs } = data.findings[fold.id];
  if (matrices) drawMatrices(fold.querySelector(".matrices"), matrices);
  if (!pairs?.genes.length) return;
  const [panel, rows] = [fold.querySelector(".pair"), listings.get(fold.querySelector(".listing"))?.rows ?? []];
  const edges = pairs.network ? drawNetwork(fold.querySelector(".network"), pairs) : [];
  const [targets, links] = [[...rows, ...edges], [...pairs.rows, ...pairs.edges]];
  const select = (chosen) => {
    targets.forEach((target, place) => target.classList.toggle("selected", `${links[place].ends}` === `${chosen.ends}`));
    drawPair(panel, chosen, pairs);
  };
  targets.forEach((target, place) => target.addEventListener("click", () => {
    select(links[place]);
    panel.scrollIntoView({ block: "nearest" });
  }));
  select(links[0]);
}

for (const fold of Object.keys(data.findings).map((anchor) => document.getElementById(anchor))) {
  fold.addEventListener("toggle", () => drawFinding(fold));
  addEventListener("beforeprint", () => drawFinding(fold)); // `toggle` would come after the printing
}
for (const element of document.querySelectorAll("[data-matrices]")) drawMatrices(element, data.findings[element.dataset.matrices].matrices);
drawSamples(document.getElementById("pca"), data);

const MOST_MATCHES = 4; // of each table, under the search box
const [search, matches] = ["search", "matches"].map((id) => document.getElementById(id));
search.addEventListener("input", () => {
  matches.replaceChildren();
  for (const [element, listing] of listings) {
    if (!element.dataset.search) continue;
    listing.search(search.value);
    if (!search.value.trim()) continue;
    add(matches, "a", `${listing.kept.length || "None"} of the ${element.dataset.search}`).href = `#${element.id}`;
    for (const row of listing.kept.slice(0, MOST_MATCHES)) {
      add(matches, "div", `${row.querySelector(".name").textContent}: ${listing.reasons.get(row)}`);
    }
  }
});
matches.addEventListener("click", () => document.activeElement.blur());

function goTo(hash) {
  const [id, fold] = [hash.slice(1), document.getElementById(hash.slice(1))];
  if (fold?.matches("details")) fold.open = true;
  for (const listing of fold ? [] : listings.values()) {
    const row = listing.rows.find((each) => each.id === id);
    if (!id || !row) continue;
    listing.reveal(row);
    row.scrollIntoView();
  }
}
document.addEventListener("click", (event) => goTo(event.target.closest("a[href^='#']")?.hash ?? ""));
addEventListener("hashchange", () => goTo(location.hash));
goTo(location.hash);

// A cohort may be in any number of combinations, so the joint report's link names its own folder.
// That is empty where this folder lies within it.
const joint = new URLSearchParams(location.search).get("joint");
if (joint !== null) {
  const back = add(document.querySelector("nav"), "a", "← Joint report");
  back.href = joint ? `../${encodeURIComponent(joint)}/report.html` : "../report.html";
  back.title = "Back to the joint report";
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", () => {
    getSelection().selectAllChildren(document.getElementById(button.dataset.copy));
    navigator.clipboard?.writeText(getSelection().toString()).then(() => (button.textContent = "Copied"), () => {});
  });
}
