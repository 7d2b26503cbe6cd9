// What Streamlit has no means to do.

// A screen reader is told each new answer. The region must outlive Streamlit's redrawing, so it is ours.
const announcer = Object.assign(document.createElement("div"), { className: "announcer", role: "status" });
document.body.append(announcer);

function announce() {
  const answer = document.querySelector("[class*=st-key-answer] > [data-stale=false] h3");
  if (answer && answer.textContent !== announcer.textContent) announcer.textContent = answer.textContent;
}
setInterval(announce, 300);

// A phone would cut a wide table off in the middle of a number. There each row becomes a labelled block.
function stackWideTables() {
  for (const table of document.querySelectorAll("[data-testid=stTable] table")) {
    table.classList.remove("stacked");
    if (innerWidth > 640 || table.offsetWidth <= table.closest("[data-testid=stTable]").offsetWidth + 1) continue;
    const headings = [...(table.tHead?.rows[0]?.cells ?? [])].map((cell) => cell.textContent);
    for (const row of table.tBodies[0].rows) {
      for (const cell of row.cells) {
        cell.dataset.heading = headings[cell.cellIndex] ?? "";
        cell.classList.toggle("blank", !cell.textContent.trim());
      }
    }
    table.classList.add("stacked");
  }
}
new MutationObserver(() => innerWidth <= 640 && stackWideTables()).observe(document.body, {
  childList: true, characterData: true, subtree: true,
});
addEventListener("resize", stackWideTables);

// Advice such as "Try ..." changes the answer, which on a small screen is above the reader.
document.addEventListener("click", (event) => {
  if (!event.target.closest?.("[class*=st-key-try] button")) return;
  const answer = document.querySelector("[class*=st-key-answer]");
  if (answer?.getBoundingClientRect().top < 60) answer.scrollIntoView();
});

// A page has one history entry, whose query follows its settings. Streamlit adds an entry for each change, and may
// write the next page's query while the path is still the last one's. So our queries name their page (address.py).
const push = history.pushState.bind(history);
const replace = history.replaceState.bind(history);
const pageAt = (path) => PAGES.find((name) => path.endsWith(`/${name}`)) ?? PAGES[0];
let early = {};

function record(state, title, url) {
  const { pathname, search } = new URL(url, location);
  const [, page, query] = search.match(/^\?page=([^&]*)&?(.*)/) ?? [];
  const isHere = page === pageAt(pathname) || (page && !PAGES.includes(page));
  const address = (own) => pathname + (own ? `?${own.replace(/%2[89C]/g, decodeURIComponent)}` : "");
  if (pathname !== location.pathname) {
    push(state, title, address(early[pageAt(pathname)] ?? (isHere ? query : page ? "" : search.slice(1))));
    early = {};
  } else if (isHere) replace(state, title, address(query));
  else if (page) early = { [page]: query };
}
history.pushState = record;
history.replaceState = (state, title, url) =>
  (url && new URL(url, location).search.startsWith("?page=") ? record : replace)(state, title, url);
addEventListener("popstate", () => (early = {}));
history.replaceState(history.state, "", location.href);

// The server drops the connection, without a word, when a message passes 25 MB.
const MOST_PASTED_MB = 20;
const refusal = Object.assign(document.createElement("p"), { className: "refusal", role: "alert" });
refusal.textContent = `That is too much to paste: the limit is ${MOST_PASTED_MB} MB. Save the cells as a file, and choose File above.`;

function checkPaste(event) {
  const box = event.target.closest?.(".st-key-paste textarea");
  if (!box) return;
  const kept = [box.value.slice(0, box.selectionStart), box.value.slice(box.selectionEnd)];
  const added = event.clipboardData?.getData("text") ?? event.data ?? "";
  if (new Blob([...kept, added]).size > MOST_PASTED_MB * 1e6) {
    event.preventDefault();
    box.closest(".st-key-paste").append(refusal);
  } else refusal.remove();
}
for (const type of ["paste", "beforeinput"]) document.addEventListener(type, checkPaste, true);

// While the connection was lost, the server may have restarted or closed this session, which leaves every
// download button dead. The R key makes Streamlit run the page again, as the visitor left it.
const app = document.querySelector("[data-testid=stApp]");
const reconnected = new MutationObserver(() => {
  if (app.dataset.testConnectionState !== "CONNECTED") return;
  for (const type of ["keydown", "keyup"]) {
    document.body.dispatchEvent(new KeyboardEvent(type, { key: "r", code: "KeyR", keyCode: 82, bubbles: true }));
  }
});
if (app) reconnected.observe(app, { attributeFilter: ["data-test-connection-state"] });
