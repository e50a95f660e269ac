// Search, sorting and paging for long tables. A report holds this script inline, and the dashboard imports it.

const ROWS_AT_A_TIME = 20;

/** @param {ParentNode} root */
export function makeSearchable(root) {
  for (const table of root.querySelectorAll("table.searchable")) {
    if (table instanceof HTMLTableElement) {
      addControls(table);
    }
  }
}

/** A cell's number, or else its text. Dates are written so that they sort as text. @param {HTMLTableCellElement} cell */
function keyOf(cell) {
  const text = cell.textContent ?? "";
  const number = Number(text.replace(/[,%~]/g, ""));
  return text === "" || Number.isNaN(number) ? text : number;
}

const collator = new Intl.Collator("en", { numeric: true });

/** @param {string | number} a @param {string | number} b */
const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`));

/**
 * 0 for a row that is named by one of the words, 1 if another of its cells is, and 2 if it only contains them.
 * @param {string[][]} names Those in each cell. @param {string[]} words
 */
function distance(names, words) {
  const column = names.findIndex((cell) => cell.some((name) => name !== "" && (words.includes(name) || name === words.join(" "))));
  return column < 0 ? 2 : Math.min(column, 1);
}

/** @param {HTMLTableElement} table */
function addControls(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows].map((node) => {
    const cells = [...node.cells];
    const texts = cells.map((cell) => cell.textContent?.toLowerCase() ?? "");
    return { node, keys: cells.map(keyOf), text: texts.join(" "), names: texts.map((text) => text.split(", ")) };
  });
  const search = Object.assign(document.createElement("input"), { type: "search", placeholder: "Search", className: "search" });
  search.ariaLabel = `Search: ${table.parentElement?.ariaLabel}`;
  const more = Object.assign(document.createElement("button"), { type: "button", textContent: "Show more" });
  const count = Object.assign(document.createElement("span"), { className: "note", role: "status" });
  const footer = Object.assign(document.createElement("p"), { className: "actions" });
  let shown = ROWS_AT_A_TIME;

  function draw() {
    const words = search.value.trim().toLowerCase().split(/\s+/);
    const found = rows.filter((row) => words.every((word) => row.text.includes(word)));
    found.sort((a, b) => distance(a.names, words) - distance(b.names, words));
    body.replaceChildren(...found.slice(0, shown).map((row) => row.node));
    count.textContent = `${body.rows.length.toLocaleString("en")} of ${found.length.toLocaleString("en")}`;
    more.hidden = found.length <= shown;
  }

  const headings = [...table.rows[0].cells];
  headings.forEach((heading, column) => {
    const sort = Object.assign(document.createElement("button"), { type: "button", textContent: heading.textContent });
    heading.replaceChildren(sort);
    sort.addEventListener("click", () => {
      const isDown = heading.ariaSort ? heading.ariaSort === "ascending" : heading.classList.contains("number");
      headings.forEach((other) => (other.ariaSort = null));
      heading.ariaSort = isDown ? "descending" : "ascending";
      rows.sort((a, b) => (isDown ? -1 : 1) * compare(a.keys[column], b.keys[column]));
      draw();
    });
  });
  search.addEventListener("input", draw);
  more.addEventListener("click", () => {
    shown *= 3;
    draw();
  });

  footer.append(more, count);
  table.parentElement?.before(search);
  table.parentElement?.after(footer);
  draw();
}
