// Charts give their values on hover, on touch and by the arrow keys; and folded tables open for printing.
{
  const readings = (chart) => JSON.parse(chart.dataset.readings);

  const show = (chart, at) => {
    const { x, top, height, lines } = readings(chart);
    const k = Math.max(0, Math.min(x.length - 1, at));
    const [rule, text] = [chart.querySelector(".rule"), chart.querySelector(".reading")];
    Object.assign(rule.style, { left: `${100 * x[k]}%`, top: `${100 * top}%`, height: `${100 * height}%` });
    const onTheLeft = x[k] > 0.55;
    Object.assign(text.style, { top: `${100 * top}%`, left: onTheLeft ? "0" : "", right: onTheLeft ? "" : "0" });
    text.textContent = lines[k].join("\n");
    chart.dataset.at = k;
  };

  const hideAllBut = (kept) => {
    for (const chart of document.querySelectorAll(".readable[data-at]")) {
      if (chart !== kept) delete chart.dataset.at;
    }
  };

  const point = (event) => {
    const chart = event.target.closest?.(".readable");
    hideAllBut(chart);
    if (!chart) return;
    const box = chart.getBoundingClientRect();
    const gaps = readings(chart).x.map((x) => Math.abs(x - (event.clientX - box.left) / box.width));
    show(chart, gaps.indexOf(Math.min(...gaps)));
  };
  addEventListener("pointermove", point);
  addEventListener("pointerdown", point);

  addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && event.target.matches(".readable")) {
      show(event.target, Number(event.target.dataset.at ?? -step) + step);
      event.preventDefault();
    } else if (event.key === "Tab" || event.key === "Escape") hideAllBut(null);
  });

  addEventListener("beforeprint", () => {
    for (const folded of document.querySelectorAll("details:not(form *)")) folded.open = true;
  });
}
