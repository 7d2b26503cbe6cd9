// What Streamlit has no means to do.

// A screen reader is told each new answer. The region must outlive Streamlit's redrawing, so it is ours.
const announcer = Object.assign(document.createElement("div"), { className: "announcer", role: "status" });
document.body.append(announcer);

function announce() {
  const answer = document.querySelector("[class*=st-key-answer] > [data-stale=false] h3");
  if (answer && answer.textContent !== announcer.textContent) announcer.textContent = answer.textContent;
}
setInterval(announce, 300);

// "Try ..." changes the answer, which on a small screen is above the reader.
document.addEventListener("click", (event) => {
  if (!event.target.closest?.(".st-key-try button")) return;
  const answer = document.querySelector("[class*=st-key-answer]");
  if (answer?.getBoundingClientRect().top < 60) answer.scrollIntoView();
});
