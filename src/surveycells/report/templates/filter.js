// Filters the estimates by cell and item. Without it, every table is still there to open.
(() => {
  const cellBox = document.getElementById("filter-cell");
  const itemBox = document.getElementById("filter-item");
  const status = document.getElementById("filter-status");
  const plain = (text) => text.toLowerCase().replace(/–/g, "-").replace(/\s+/g, " ").trim();

  const items = [...document.querySelectorAll("details.item")].map((element) => ({
    element,
    openAtFirst: element.open,
    names: [plain(element.dataset.label), plain(element.dataset.item)],
    rows: [...element.querySelectorAll("tbody tr")].map((row) => ({
      row,
      name: row.dataset.cell === undefined ? null : plain(row.dataset.cell),
      depth: Number(row.className.match(/d(\d+)/)[1]),
    })),
  }));
  const cellNames = [...document.querySelectorAll("#cell-names option")].map((option) => plain(option.value));

  // A full name picks just that one. Otherwise each word typed must start a word of the name.
  const matcher = (box, known) => {
    const typed = plain(box.value);
    if (known.includes(typed)) return (name) => name === typed;
    const words = typed.split(" ");
    return (name) => words.every((word) => ` ${name} ${name.replace(/[(_]/g, " ")}`.includes(` ${word}`));
  };

  const apply = () => {
    const wantsCell = matcher(cellBox, cellNames);
    const wantsItem = matcher(itemBox, items.flatMap((item) => item.names));
    const filtering = plain(cellBox.value + itemBox.value) !== "";
    let total = 0;
    for (const item of items) {
      let found = 0;
      // From the last row up: a heading stays if it stands over a row that does.
      let wanted = 0;
      for (const { row, name, depth } of item.names.some(wantsItem) ? [...item.rows].reverse() : []) {
        row.hidden = name === null ? depth >= wanted : !wantsCell(name);
        found += name !== null && !row.hidden;
        wanted = name === null ? Math.min(wanted, depth) : row.hidden ? wanted : depth;
      }
      item.element.hidden = found === 0;
      item.element.open = filtering ? found > 0 : item.openAtFirst;
      total += found;
    }
    status.textContent = total
      ? `${total.toLocaleString("en")} estimate${total === 1 ? "" : "s"}`
      : "No estimate matches. The estimates of unpublished cells are not listed.";
  };

  cellBox.addEventListener("input", apply);
  itemBox.addEventListener("input", apply);
  document.getElementById("filter").hidden = false;
  apply();
})();
