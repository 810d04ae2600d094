// Lists what is wrong with the layout of the page as it is shown.
(() => {
  const faults = [], width = document.documentElement.clientWidth;
  if (document.documentElement.scrollWidth > width) faults.push("the page scrolls sideways");
  if (document.scripts.length > 0) faults.push("the page has a script");
  for (const chart of document.querySelectorAll("svg.chart")) {
    const labels = [...chart.querySelectorAll("text")]
      .map(text => ({ text: text.textContent, box: text.getBoundingClientRect() }))
      .filter(label => label.box.width > 0);
    if (labels.length === 0) faults.push("a chart has no labels");
    labels.forEach(({ text, box }, k) => {
      if (box.left < -1 || box.right > width + 1) faults.push(`the label ${text} is off the page`);
      for (const other of labels.slice(0, k)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > 1 && down > 3) faults.push(`the labels ${other.text} and ${text} collide`);
      }
    });
  }
  for (const name of document.querySelectorAll("th")) {
    if (name.scrollWidth > name.clientWidth + 1) faults.push(`the name ${name.textContent} is cut off`);
  }
  for (const room of document.querySelectorAll(".scroll")) {
    if (!room.checkVisibility() || matchMedia("print").matches) continue;
    const name = room.querySelector("tbody th"), hint = room.querySelector("caption .hint");
    const hidden = room.scrollWidth - room.clientWidth, box = hint?.getBoundingClientRect();
    const isHinted = box?.width > 100 && box.right <= room.getBoundingClientRect().right;
    if (hidden > 2 && !isHinted) faults.push(`the table of ${name.textContent} scrolls sideways with no sign`);
    if (hidden === 0 && isHinted) faults.push(`the table of ${name.textContent} says that it scrolls, but fits`);
    if (hidden > 2 && name.offsetWidth > 0.6 * room.clientWidth) faults.push(`the name ${name.textContent} leaves no room to scroll`);
    if (room.scrollHeight > room.clientHeight + 2 && !room.previousElementSibling?.matches(".hint")) {
      faults.push(`the table of ${name.textContent} scrolls down with no sign`);
    }
  }
  return faults.slice(0, 5);
})()
