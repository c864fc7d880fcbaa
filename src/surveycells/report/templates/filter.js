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
    groups: [...element.querySelectorAll("tbody")].map((body) => ({
      body,
      rows: [...body.querySelectorAll("tr:not(.group)")].map((row) => ({
        row,
        name: plain(row.cells[0].firstChild.textContent),
      })),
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
      for (const { body, rows } of item.names.some(wantsItem) ? item.groups : []) {
        const before = found;
        for (const { row, name } of rows) {
          row.hidden = !wantsCell(name);
          found += !row.hidden;
        }
        body.hidden = found === before;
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
