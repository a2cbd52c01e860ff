new Listing(document.querySelector("#pathways .listing"));
drawSamples(document.getElementById("pca"), data);

// A pathway is drawn when it is first opened.
document.querySelectorAll("details.pathway").forEach((section, number) => {
  let drawn = false;
  function drawOnce() {
    if (drawn || !section.open) return;
    drawn = true;
    const { network, band, path, penalty } = data.pathways[number];
    if (network) new Network(section, network, data);
    new Listing(section.querySelector(".listing.genes"));
    if (band.length) drawBand(section.querySelector(".band"), band);
    drawPath(section.querySelector(".path"), path, penalty);
  }
  section.addEventListener("toggle", drawOnce);
  drawOnce();
});

function openPathway(hash) {
  const section = document.getElementById(hash.slice(1));
  if (section?.matches("details.pathway")) section.open = true;
}

document.addEventListener("click", (event) => openPathway(event.target.closest("a")?.hash ?? ""));
window.addEventListener("hashchange", () => openPathway(location.hash));
openPathway(location.hash);
