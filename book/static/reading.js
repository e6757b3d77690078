// What the theme lacks for a phone, and for a book that is opened from disk.
"use strict";

// A page on disk may not download or read its neighbours, but it may run them (pages.py).
function saveNotebook(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}

function saveFromDisk(link) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const script = document.createElement("script");
    script.src = `${link.href}.js`;
    script.onerror = () => alert(WORDS.unsaved);
    document.head.append(script);
  });
}

function offerToEnlarge(picture) {
  const button = document.createElement("button");
  button.className = "enlarge";
  button.textContent = WORDS.enlarge;
  const frame = document.createElement("div");
  picture.before(frame, button);
  frame.append(picture);
  button.addEventListener("click", () => {
    button.textContent = frame.classList.toggle("enlarged") ? WORDS.shrink : WORDS.enlarge;
  });
}

// Both editions have the same sections, under other names. So the place goes by number.
const sections = () => [...document.querySelectorAll("article section[id]")];

function keepThePlace(link) {
  link.addEventListener("click", () => {
    const passed = sections().filter((part) => part.getBoundingClientRect().top < innerHeight / 3);
    link.hash = passed.length > 1 ? `section-${passed.length - 1}` : "";
  });
}

function goToThePlace() {
  const number = location.hash.match(/^#section-(\d+)$/)?.[1];
  sections()[number]?.scrollIntoView({ behavior: "instant" });
}

document.addEventListener("DOMContentLoaded", async () => {
  document.querySelectorAll("a.edition").forEach(keepThePlace);
  if (location.protocol === "file:") {
    document.querySelectorAll('a[download][href*="notebooks/"]').forEach(saveFromDisk);
  }
  document.querySelectorAll(".cell_output > :is(img, .image-reference)").forEach(offerToEnlarge);
  for (const drawer of document.querySelectorAll("dialog[id$=sidebar-modal]")) {
    drawer.addEventListener("click", (event) => event.target.closest("a") && drawer.close(), true);
  }
  await window.MathJax?.startup?.promise;
  allowBreaks(document);
  goToThePlace();
});
