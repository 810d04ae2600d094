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
  return faults.slice(0, 5);
})()
