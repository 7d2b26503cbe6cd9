// The browser already holds every plot, so it makes the images: the server would need a browser of its own.
const INK = "#1d2530";
const saver = () => [...document.querySelectorAll(".plot-saver")].find((one) => !one.closest("[data-stale=true]"));
const plots = () => [...document.querySelectorAll(".js-plotly-plot")].filter((plot) => plot.layout);
const nameOf = (plot, index) => plot.layout.meta?.name?.replace(/\\(.)/g, "$1") ?? `Plot ${index + 1}`;

function list() {
  const menu = saver()?.querySelector("select");
  const names = menu ? plots().map(nameOf) : [];
  if (!menu || names.join("\n") === menu.dataset.names) return;
  const chosen = menu.selectedOptions[0]?.text;
  menu.dataset.names = names.join("\n");
  menu.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

// Dark ink on white and a page's width, whatever the theme and the screen.
function forPaper(plot) {
  const layout = JSON.parse(JSON.stringify(plot.layout));
  for (const part of [layout, layout.template?.layout ?? {}]) recolour(part);
  Object.assign(layout, { paper_bgcolor: "white", plot_bgcolor: "white", font: { ...layout.font, color: INK } });
  const data = plot.data.map((trace) => ({ ...trace, selectedpoints: undefined }));
  return { data, layout };
}

function recolour(part) {
  for (const [key, value] of Object.entries(part)) {
    if (key === "gridcolor" || key === "zerolinecolor") part[key] = "#e2e6ea";
    else if (!value || typeof value !== "object" || Array.isArray(value)) continue;
    else if (key.endsWith("font")) value.color = INK;
    else recolour(value);
  }
}

function save(plot, format) {
  const about = JSON.parse(decodeURIComponent(saver().dataset.about));
  saveImage(forPaper(plot), nameOf(plot, plots().indexOf(plot)), about, format);
}

// Unlike navigator.clipboard, the copy command also works on a page served over plain HTTP, as a class's may be.
function copy(button) {
  const content = JSON.parse(decodeURIComponent(button.dataset.clipboard));
  const fill = (event) => {
    for (const [type, text] of Object.entries(content)) event.clipboardData.setData(type, text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("copy", fill, true);
  getSelection().selectAllChildren(button); // Safari copies only when something is selected
  const copied = document.execCommand("copy");
  getSelection().removeAllRanges();
  window.removeEventListener("copy", fill, true);
  const status = button.parentElement.querySelector("[role=status]");
  status.textContent = copied ? "Copied. Paste it into Word or Excel." : "This browser would not copy. Take the Word file.";
  clearTimeout(status.timer);
  status.timer = setTimeout(() => (status.textContent = ""), 6000);
}

function onClick(event) {
  const button = event.target.closest?.(".in-browser button, .modebar-btn[data-title^='Download']");
  if (button?.dataset.clipboard) return copy(button);
  if (!button || !saver()) return;
  event.stopPropagation(); // the chart's own button would save it unnamed
  list();
  const plot = button.closest(".js-plotly-plot") ?? plots()[saver().querySelector("select").selectedIndex];
  if (plot) save(plot, button.dataset.format ?? "svg");
}

document.addEventListener("click", onClick, true);
setInterval(list, 500);
