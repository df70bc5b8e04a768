// Makes a tariff grid behave like a spreadsheet. The form works without it.
(() => {
  const form = document.querySelector("form.grids");
  const lines = [...form.querySelectorAll("tbody tr")];
  const inputAt = (line, column) => lines[line]?.cells[column]?.querySelector("input");
  const placeOf = (input) => [lines.indexOf(input.closest("tr")), input.closest("td").cellIndex];
  const mark = (input) => input.classList.toggle("changed", input.value !== input.nextElementSibling.value);
  let isSaving = false;

  form.addEventListener("keydown", (event) => {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches("td input")) return;
    event.preventDefault();
    let [line, column] = placeOf(event.target);
    do line += step;
    while (lines[line] && !inputAt(line, column));
    inputAt(line, column)?.focus();
    inputAt(line, column)?.select();
  });

  form.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text) || !event.target.matches("td input")) return;
    event.preventDefault();
    const [line, column] = placeOf(event.target);
    text.split(/\r?\n/).forEach((row, down) =>
      row.split("\t").forEach((value, right) => {
        const input = inputAt(line + down, column + right);
        if (!input) return;
        input.value = value.trim();
        mark(input);
      }),
    );
  });

  form.addEventListener("input", (event) => mark(event.target));
  form.addEventListener("submit", () => (isSaving = true));
  window.addEventListener("beforeunload", (event) => {
    if (!isSaving && form.querySelector(".changed")) event.preventDefault();
  });
  form.querySelectorAll("td input:not([type=hidden])").forEach(mark);
  form.querySelector("[aria-invalid]")?.focus();
})();
