// A conclusion lives in the browser's storage and in the page itself. The later edit wins.
const about = document.querySelector("meta[name=optlabs-report]");
const boxes = document.querySelectorAll("textarea");
const fileName = `${about.dataset.lab}-report.html`;
const messages = document.querySelector("#saving").dataset;
const say = (text) => (document.querySelector("#saving [role=status]").textContent = text);
let hasUnsavedText = false;

function key(box) {
  const { lab, owner } = about.dataset;
  return JSON.stringify(["optlabs", about.content, owner, lab, box.dataset.section, box.dataset.question]);
}

// Writes the text into the page's own markup, which is what gets saved and printed.
function settle(box, text, edited) {
  box.textContent = box.closest(".conclusion").querySelector(".paper").textContent = text;
  if (box.value !== text) box.value = text;
  box.dataset.edited = edited;
  if (box.scrollHeight > box.clientHeight) box.style.height = `${box.scrollHeight + 2}px`;
}

function recall(box) {
  let stored = null;
  try {
    stored = JSON.parse(localStorage.getItem(key(box)));
  } catch {
    // Without storage the page's own text stands.
  }
  if (stored && stored.edited > Number(box.dataset.edited)) {
    settle(box, stored.text, stored.edited);
    say(messages.kept);
  } else {
    settle(box, box.textContent, box.dataset.edited);
  }
}

function remember(box) {
  const edited = Math.max(Date.now(), Number(box.dataset.edited) + 1);
  settle(box, box.value, edited);
  try {
    localStorage.setItem(key(box), JSON.stringify({ text: box.value, edited }));
    say(messages.kept);
  } catch {
    hasUnsavedText = true;
    say(messages.notKept);
  }
}

function save() {
  say("");
  const page = `<!doctype html>\n${document.documentElement.outerHTML}`;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([page], { type: "text/html" }));
  link.download = fileName;
  link.click();
  hasUnsavedText = false;
  say(messages.saved);
}

for (const box of boxes) {
  recall(box);
  box.addEventListener("input", () => remember(box));
}
document.querySelector("#saving button").addEventListener("click", save);
addEventListener("storage", () => boxes.forEach(recall)); // typed in another tab
addEventListener("beforeunload", (event) => hasUnsavedText && event.preventDefault());
