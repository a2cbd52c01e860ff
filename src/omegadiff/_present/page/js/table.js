// Sorting, searching and paging. Only one page of rows is in the document, so long tables stay quick.

const collator = new Intl.Collator("en", { numeric: true });

const textOf = (row, column) => row.cells[column].textContent;

// The number that a cell sorts by, where that is not what it shows: a verdict's rank, say.
const valueOf = (row, column) => row.cells[column].dataset.value;

function numberOf(row, column) {
  const written = valueOf(row, column) ?? textOf(row, column);
  return parseFloat(written.replace(/[,<]/g, "").replace("−", "-").replace("inf", "Infinity"));
}

const GREEK = { α: "alpha", β: "beta", γ: "gamma", δ: "delta", κ: "kappa" };
const wordsOf = (text) => text.toLowerCase().replace(/[αβγδκ]/g, (letter) => GREEK[letter]).match(/[\p{L}\p{N}]+/gu) ?? [];

// Whether `wanted` begins at one of the words, whatever stands between them: "tgfbeta" is in TGF_BETA.
function isAmong(words, wanted, whole) {
  return words.some((_, first) => {
    let joined = "";
    for (let next = first; next < words.length && joined.length < wanted.length; next++) joined += words[next];
    return whole ? joined === wanted : joined.startsWith(wanted);
  });
}

class Listing {
  static all = [];

  // `lookUp(term)` gives a gene of that name, as { gene, places } of the rows that hold it.
  constructor(element, lookUp = () => null) {
    this.lookUp = lookUp;
    this.body = element.querySelector("tbody");
    this.rows = [...this.body.rows];
    this.sorted = this.rows;
    this.reasons = new Map();
    this.pageSize = Number(element.dataset.page);
    this.status = element.querySelector(".pager span");
    this.steps = [...element.querySelectorAll(".pager button")];
    this.heads = [...element.querySelectorAll("thead th")];
    for (const row of this.rows) row.hidden = false;
    for (const head of this.heads) head.addEventListener("click", () => this.sortBy(head));
    for (const button of this.steps) {
      button.addEventListener("click", () => this.show(this.page + Number(button.dataset.step)));
    }
    const search = element.querySelector("input[type=search]");
    search?.addEventListener("input", () => this.search(search.value));
    this.filter(() => true);
    Listing.all.push(this);
  }

  // Keeps the rows that match the query as a whole, or else each of its words.
  search(query) {
    const terms = query.trim().split(/\s+/).filter(Boolean);
    const [whole, ...each] = [terms.join(" "), ...terms].map((term) => this.matcher(term));
    this.reasons = new Map();
    for (const row of terms.length ? this.rows : []) {
      const found = whole(row) ? [whole(row)] : each.map((match) => match(row));
      if (found.every(Boolean)) this.reasons.set(row, [...new Set(found)].join(", "));
    }
    this.filter((row) => !terms.length || this.reasons.has(row));
  }

  // Says why a row matches a term, if it does. A gene's symbol is not the start of a longer word.
  matcher(term) {
    const { gene, places = [] } = this.lookUp(term) ?? {};
    const [holding, wanted] = [new Set(places.map((place) => this.rows[place])), wordsOf(term).join("")];
    return (row) => {
      if (holding.has(row)) return `has the gene ${gene}`;
      row.words ??= wordsOf((row.querySelector(".name") ?? row.cells[0]).textContent);
      return wanted && isAmong(row.words, wanted, gene || wanted.length < 3) ? "its name matches" : "";
    };
  }

  filter(keep) {
    this.keep = keep;
    this.kept = this.sorted.filter(keep);
    this.show(0);
  }

  sortBy(head) {
    const reversed = { ascending: "descending", descending: "ascending" };
    const order = reversed[head.getAttribute("aria-sort")] ?? head.dataset.first;
    for (const other of this.heads) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", order);
    const sign = order === "ascending" ? 1 : -1;
    const isText = head.classList.contains("text") && this.rows.every((row) => valueOf(row, head.cellIndex) === undefined);
    const keyed = this.rows.map((row) => ({ row, key: (isText ? textOf : numberOf)(row, head.cellIndex) }));
    keyed.sort(({ key: a }, { key: b }) => {
      if (isText) return sign * collator.compare(a, b);
      return isNaN(a) || isNaN(b) ? isNaN(a) - isNaN(b) : sign * ((a > b) - (a < b)); // missing goes last
    });
    this.sorted = keyed.map(({ row }) => row);
    this.filter(this.keep);
  }

  reveal(row) {
    const page = Math.floor(this.kept.indexOf(row) / this.pageSize);
    if (page >= 0 && page !== this.page) this.show(page);
  }

  show(page, size = this.pageSize) {
    this.page = page;
    const total = this.kept.length;
    const [first, last] = [page * size, Math.min((page + 1) * size, total)];
    this.body.replaceChildren();
    for (const row of this.kept.slice(first, last)) {
      this.body.appendChild(row).cells[0].dataset.why = this.reasons.get(row) ?? "";
    }
    const left = this.rows.length - total;
    const place = total ? `${first + 1}–${last} of ${total.toLocaleString("en")}` : "Nothing matches";
    const whole = !left && total <= size;
    this.status.textContent = whole ? "" : place + (left ? ` (${left.toLocaleString("en")} filtered out)` : "");
    this.steps[0].disabled = page === 0;
    this.steps[1].disabled = last === total;
    for (const button of this.steps) button.hidden = total <= this.pageSize;
  }
}

addEventListener("beforeprint", () => Listing.all.forEach((listing) => listing.show(0, listing.rows.length)));
addEventListener("afterprint", () => Listing.all.forEach((listing) => listing.show(0)));
