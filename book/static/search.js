// The search: list the sections that hold every word, and mark the words on the page of a hit.
"use strict";

(() => {
  const EXCERPT = { before: 70, length: 240 };
  const MOST_HITS = 60;
  const WEIGHT = { title: 6, key: 8, phrase: 3, mostMentions: 5, lesson: 2 };
  const asked = new URLSearchParams(location.search);

  // Drop case, accents and the kind of dash or bracket, letter by letter, so that positions stay.
  const fold = (text) =>
    text.replace(/[^\0-\x7f]/g, (letter) => letter.normalize("NFKD")[0])
      .replace(/[-‐–—]/g, " ").replace(/’/g, "'").toLowerCase();
  const wordsOf = (query) => fold(query.normalize()).split(/[\s"“”]+/).filter(Boolean);
  const holdsAll = (text, words) => words.every((word) => fold(text).includes(word));

  // The passage with most of the words; of those, the first that also is preferred.
  function best(passages, words, textOf, isPreferred) {
    const worth = (passage) => {
      const held = words.filter((word) => fold(textOf(passage)).includes(word)).length;
      return held && 2 * held + isPreferred(passage);
    };
    return passages.reduce((a, b) => (worth(b) > (a ? worth(a) : 0) ? b : a), null);
  }

  function marked(text, words) {
    const telling = words.filter((word) => !/^[a-z]$/.test(word)); // "a" would mark half the text
    const escaped = (telling.length ? telling : words).map((word) => word.replace(/[^\p{L}\p{N}]/gu, "\\$&"));
    const pieces = [];
    let end = 0;
    for (const match of fold(text).matchAll(new RegExp(escaped.join("|"), "g"))) {
      const mark = document.createElement("mark");
      pieces.push(text.slice(end, match.index), mark);
      end = match.index + match[0].length;
      mark.textContent = text.slice(match.index, end);
    }
    return [...pieces, text.slice(end)];
  }

  function score([address, , title, keys, passages], words) {
    const text = fold([title, ...passages].join("\n"));
    if (!words.every((word) => text.includes(word))) return 0;
    const mentions = Math.min(text.split(words[0]).length - 1, WEIGHT.mostMentions);
    const defined = Math.min(keys.filter((key) => holdsAll(key, words)).length, 3);
    const points = mentions + WEIGHT.key * defined + WEIGHT.title * holdsAll(title, words)
      + WEIGHT.phrase * text.includes(words.join(" "));
    return /^\d/.test(address) ? WEIGHT.lesson * points : points;
  }

  function excerpt([, , , keys, passages], words) {
    const key = keys.find((each) => holdsAll(each, words));
    const text = best(passages, words, String, (each) => each.includes(key)) ?? passages[0] ?? "";
    const first = Math.min(...words.map((word) => fold(text).indexOf(word)).filter((at) => at >= 0));
    const isLate = text.length > EXCERPT.length && first > EXCERPT.before && first < Infinity;
    const start = isLate ? first - EXCERPT.before : 0;
    let part = text.slice(start, start + EXCERPT.length);
    if (start) part = `… ${part.replace(/^[!-~]* /, "")}`;
    return start + EXCERPT.length < text.length ? `${part.replace(/ [!-~]*$/, "")} …` : part;
  }

  function list(query, results) {
    const words = wordsOf(query);
    document.querySelector(".bd-search-container input").value = query;
    if (!words.length) return;
    const hits = SECTIONS.map((section) => [score(section, words), section])
      .filter(([points]) => points).sort((a, b) => b[0] - a[0]);
    const add = (parent, tag) => parent.appendChild(document.createElement(tag));
    add(results, "p").textContent = hits.length ? WORDS.found.replace("{0}", hits.length) : WORDS.nothing;
    const items = add(results, "ul");
    for (const [, section] of hits.slice(0, MOST_HITS)) {
      const [address, page, title] = section;
      const item = add(items, "li");
      const link = add(item, "a");
      link.href = address.replace("#", `?${new URLSearchParams({ find: query })}#`);
      link.textContent = page === title ? page : `${page} › ${title}`;
      add(item, "p").append(...marked(excerpt(section, words), words));
    }
  }

  // This runs before MathJax, while a formula is still text. A formula is marked as a whole.
  function mark(section, words) {
    const walker = document.createTreeWalker(section, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const parent = text.parentElement;
      if (parent.closest("section") !== section || parent.closest(".explorer, script")) continue;
      const pieces = marked(text.data, words);
      if (pieces.length === 1) continue;
      if (parent.closest(".math")) parent.closest(".math").classList.add("found");
      else text.replaceWith(...pieces);
    }
  }

  function land(query, section) {
    const words = wordsOf(query);
    if (!section || !words.length) return;
    mark(section, words);
    const passages = [...section.querySelectorAll("h1, h2, h3, h4, p, tr, summary, pre, div.math")]
      .filter((passage) => passage.matches(".found, :has(mark, .found)"));
    const defines = (passage) => passage.matches(".found, :has(strong mark, .found)");
    const target = best(passages, words, (passage) => passage.textContent, defines)
      ?? section.querySelector("h1, h2, h3, h4");
    if (!passages.length) target.classList.add("found"); // a term that the glossary led here
    for (let part = target; part; part = part.parentElement) if (part.matches("details")) part.open = true;
    addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      await document.fonts.ready;
      (target.querySelector("mark, .found") ?? target).scrollIntoView({ block: "center", behavior: "instant" });
    });
  }

  const results = document.getElementById("search-results");
  if (results) list(asked.get("q") ?? "", results);
  else if (asked.has("find")) {
    land(asked.get("find"), document.getElementById(decodeURIComponent(location.hash.slice(1))));
  }
})();
