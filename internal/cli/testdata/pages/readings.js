// Reads off a page what its plain text does not hold, a line for each reading. It unfolds every table.
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const texts = (selector, root) => all(selector, root).map(element => element.textContent);
  for (const details of all("details")) details.open = true;
  const lines = all("tr").map(row => "row: " + all("th, td", row)
    .map(cell => cell.querySelector("mark") ? `[${cell.textContent}]` : cell.textContent).join(" | ") + ";");
  lines.push(...texts(".large dd").map(text => `headline: ${text.replace(/[\d.,]+/g, "N")};`));
  for (const figure of all("figure")) {
    const title = figure.querySelector("b").textContent;
    const keys = all(".keys li", figure).map(key => (key.querySelector(".broad") ? "broad " : "") + key.textContent);
    lines.push(`keys of ${title}: ${keys.join(" | ")};`);
    lines.push(`scale of ${title}: ${texts("text.end:not(.remark)", figure).join(" | ")};`);
    lines.push(...texts(".tip title", figure).map(tip => `tip: ${tip.replaceAll("\n", " | ")};`));
  }
  return lines.join("\n");
})()
