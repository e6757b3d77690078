// Fit each slide to the screen, then hand the deck to reveal.js.
"use strict";

(() => {
  // A slide is at least 1024 by 768, and reveal.js scales it. There, 27 pixels are 20 points.
  const [LEAST_WIDTH, HEIGHT] = [1024, 768];
  const FONT_SIZES = [42, 38, 34, 31, 29, 27];
  const printing = location.search.includes("print-pdf");
  const deck = document.querySelector(".reveal");
  const overflows = (body) =>
    body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;

  function width() {
    const shape = printing ? 16 / 9 : innerWidth / innerHeight;
    return Math.max(LEAST_WIDTH, Math.round(HEIGHT * shape));
  }

  // What does not fit goes on to a further slide: blocks, or the items of a list.
  function divide(slide) {
    const body = slide.querySelector(".body");
    const next = slide.cloneNode(true);
    const rest = next.querySelector(".body");
    rest.replaceChildren();
    while (body.scrollHeight > body.clientHeight + 1) {
      const last = body.lastElementChild;
      if (last.matches("ul") && last.children.length > 1) {
        if (!rest.firstElementChild?.matches("ul")) rest.prepend(last.cloneNode());
        rest.firstElementChild.prepend(last.lastElementChild);
      } else if (body.children.length > 1) rest.prepend(last);
      else break;
    }
    if (!rest.children.length) return;
    slide.after(next);
    divide(next);
  }

  // Text takes the largest size that fits. Beside a picture it stays small, to leave room.
  function fit(body) {
    if (body.querySelector(".figure, .explorer")) return;
    for (const size of FONT_SIZES) {
      body.style.fontSize = `${size}px`;
      body.classList.toggle("enlarged", size > FONT_SIZES.at(-1));
      if (!overflows(body)) return;
    }
  }

  // A browser would start a line with the punctuation that follows a formula.
  function joinPunctuation(formula) {
    const text = formula.nextSibling;
    const marks = text?.data?.match(/^[.,;:?!)。，；：？！）]+/);
    if (!marks) return;
    text.deleteData(0, marks[0].length);
    formula.append(marks[0]);
    formula.classList.add("joined");
  }

  function measuring(slideWidth, selector, action) {
    deck.style.setProperty("--sheet-width", `${slideWidth}px`);
    deck.classList.add("measuring");
    deck.querySelectorAll(selector).forEach(action);
    deck.classList.remove("measuring");
  }

  function listen() {
    addEventListener("resize", () => {
      measuring(width(), ".body", fit);
      Reveal.configure({ width: width() });
    });
    // Some clickers send arrow keys, so a control gives the keys back once the mouse has moved it.
    addEventListener("pointerup", () => setTimeout(() => {
      const control = document.activeElement;
      if (!control.matches("select, [type=number]") && !control.closest(".filling")) control.blur();
    }));
    addEventListener("change", ({ target }) => {
      if (target.matches("select") && !target.closest(".filling")) target.blur();
    });
  }

  async function start() {
    deck.classList.add("measuring");
    await MathJax.startup.promise;
    await MathJax.typesetPromise();
    allowBreaks(deck);
    deck.querySelectorAll("span.math").forEach(joinPunctuation);
    deck.getBoundingClientRect(); // a layout, which asks for the fonts
    await document.fonts.ready;
    // Divided at the least width, so that a slide has one number on every screen.
    measuring(LEAST_WIDTH, ".slides > section", divide);
    measuring(width(), ".body", fit);
    await Reveal.initialize({
      width: width(), height: HEIGHT, margin: 0, maxScale: 10, center: false, hash: true,
      hashOneBasedIndex: true, controls: false, slideNumber: "c/t", transition: "none",
      scrollActivationWidth: null, pdfMaxPagesPerSlide: 1,
    });
    if (!printing) listen();
  }

  document.addEventListener("DOMContentLoaded", start);
})();
