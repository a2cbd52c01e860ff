// A row of the table of pathways that came as data. It becomes an element only when it is shown.

function laterRow([pathway, id, note, result, badge, numbers, strong]) {
  const build = () => {
    const row = document.createElement("tr");
    const [name, verdict] = [add(row, "td", pathway), add(row, "td")];
    name.className = verdict.className = "text";
    for (const [text, kind] of [[id, ""], [note, "note"]].filter(([text]) => text)) {
      name.append(" ");
      add(name, "small", text).className = kind;
    }
    add(verdict, "span", result).className = `badge ${badge}`;
    numbers.forEach((text, place) => add(row, "td", text).classList.toggle("strong", strong.includes(place)));
    return row;
  };
  return { texts: [`${pathway} ${id} ${note}`, result, ...numbers], build };
}
