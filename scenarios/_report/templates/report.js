"use strict";
// Draws the charts in #data, gives them one look, and zooms the time axes together.
(() => {
  const { clock, charts } = JSON.parse(document.getElementById("data").textContent);
  const holders = charts.map((_, index) => document.getElementById(`chart-${index}`));
  const timed = holders.filter((_, index) => charts[index].timed);
  const dated = "origin" in clock;
  const DAY = 86400000;

  // Dates go to Plotly as text: it would read numbers in the viewer's own time zone.
  const place = (seconds) =>
    dated ? new Date((clock.origin + seconds) * 1000).toISOString().slice(0, -1) : seconds / clock.size;
  const secondsAt = (date) => Date.parse(date.length > 10 ? `${date.replace(" ", "T")}Z` : date) / 1000 - clock.origin;
  const wholeRun = () => [place(0), place(clock.duration)];

  const timeAxis = (isLast) => ({
    range: wholeRun(),
    minallowed: place(0),
    maxallowed: place(clock.duration),
    ...(dated
      ? {
          type: "date",
          hoverformat: "%-d %B %H:%M",
          tickformatstops: [
            { dtickrange: [null, 59999], value: "%H:%M:%S\n%-d %b" },
            { dtickrange: [60000, DAY - 1], value: "%H:%M\n%-d %b" },
            { dtickrange: [DAY, null], value: "%-d %b" },
          ],
        }
      : { ticksuffix: ` ${clock.unit}` }),
    showticklabels: isLast,
  });

  const axis = (own = {}) => ({
    gridcolor: "#eceff2",
    linecolor: "#aab3bd",
    zeroline: false,
    hoverformat: ".4~r",
    exponentformat: "none",
    ...own,
    title: { font: { size: 12 }, standoff: 8, ...own.title },
  });

  const template = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#4a5663" },
    separators: ".\u202f",
    showlegend: true,
    legend: { orientation: "h", x: 0, yref: "container", y: 1, yanchor: "top", bgcolor: "rgba(0,0,0,0)", traceorder: "normal" },
    hovermode: "x unified",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#dde2e7", namelength: -1, font: { color: "#1d2733" } },
    modebar: { orientation: "v", bgcolor: "rgba(255,255,255,0.8)", color: "#aab3bd", activecolor: "#1d2733" },
    // Under a finger, dragging must scroll the page until the zoom button is pressed.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const config = {
    displaylogo: false,
    showTips: false,
    doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  };

  let following = false;
  function follow(leader) {
    if (following) return;
    following = true;
    const range = leader.layout.xaxis.range;
    const others = timed.filter((each) => String(each.layout.xaxis.range) !== String(range));
    Promise.all(others.map((each) => Plotly.relayout(each, { "xaxis.range": [...range] }))).finally(() => {
      following = false;
    });
  }

  // A button sets the span from the start of what is shown, or moves on by one span.
  function onButton({ span, move = 0 }) {
    const [from, to] = timed[0].layout.xaxis.range.map(secondsAt);
    const length = Number(span ?? to - from);
    const start = Math.min(Math.max(from + move * length, 0), clock.duration - length);
    Plotly.relayout(timed[0], { "xaxis.range": [place(start), place(start + length)] });
  }

  function draw(chart, holder) {
    const own = chart.layout;
    const isLast = !holder.nextElementSibling?.classList.contains("chart");
    const layout = {
      ...structuredClone(template),
      ...own,
      margin: { l: 52, r: 28, t: 6, b: chart.timed ? (isLast ? 36 : 8) : 44, ...own.margin },
      width: holder.clientWidth,
      height: chart.height,
      xaxis: axis({ showline: true, ...own.xaxis, ...(chart.timed && timeAxis(isLast)) }),
      yaxis: axis({ fixedrange: chart.timed, nticks: Math.round(chart.height / 32), ...own.yaxis }),
    };
    if (chart.timed) for (const trace of chart.data) trace.x = trace.x.map(place);
    return Plotly.newPlot(holder, chart.data, layout, config);
  }

  function fit() {
    for (const holder of holders) {
      if (holder.layout.width !== holder.clientWidth) Plotly.relayout(holder, { width: holder.clientWidth });
    }
  }

  function setPrinting(on) {
    document.body.classList.toggle("printing", on);
    // Paper cannot be unfolded, so it shows the values that the scenario set.
    for (const details of document.querySelectorAll(on ? "details:not([open])" : "details.folded")) {
      details.open = details.classList.toggle("folded", on);
    }
    fit();
  }

  Promise.all(charts.map((chart, index) => draw(chart, holders[index]))).then(() => {
    for (const holder of timed) holder.on("plotly_relayout", () => follow(holder));
    for (const button of document.querySelectorAll(".spans button")) button.onclick = () => onButton(button.dataset);
    addEventListener("resize", fit);
    addEventListener("beforeprint", () => setPrinting(true));
    addEventListener("afterprint", () => setPrinting(false));
    document.body.dataset.drawn = "true";
  });
})();
