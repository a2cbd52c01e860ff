// Users' text enters the page only as text nodes and attribute values, never as markup.

function draw(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function add(parent, tag, text = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  return parent.appendChild(element);
}

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? letters.slice(0, most - 1).join("") + "…" : text;
}

function signedBytes(base64) {
  return Int8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

function explain(element, describe) {
  const tooltip = document.getElementById("tooltip");
  element.addEventListener("pointermove", (event) => {
    tooltip.textContent = describe(event);
    tooltip.hidden = false;
    tooltip.style.left = "0";
    const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
    tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, room))}px`;
    tooltip.style.top = `${Math.max(0, event.clientY - tooltip.offsetHeight - 10)}px`;
  });
  element.addEventListener("pointerleave", () => (tooltip.hidden = true));
}
