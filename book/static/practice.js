// The practice page. PRACTICE, which book/practice.py writes, has the answers and every sentence.
// Reading and comparing follow cglab/practice/typed.py and problem.py; a test holds them together.

const say = (key, values = {}) => PRACTICE.texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

// A number is {above, below, places}, in BigInt, so that comparing is exact.

function readNumber(word) {
  const match = word.match(new RegExp(`^(?:${PRACTICE.number})$`));
  if (!match) throw new RangeError("unreadable");
  const [, sign, whole, below = "1", front, decimals = ""] = match;
  if (BigInt(below) === 0n) throw new RangeError("zero");
  const above = BigInt(whole ?? front + decimals) * (sign === "-" ? -1n : 1n);
  return { above, below: BigInt(below) * 10n ** BigInt(decimals.length), places: decimals.length };
}

function readNumbers(text, length) {
  const words = [...text].map((sign) => PRACTICE.plain[sign] ?? sign).join("")
    .trim().replace(/\s+/g, " ").replace(/^[(\[](.*)[)\]]$/, "$1")
    .replace(/([+-]) /g, "$1").replace(/ ?\/ ?/g, "/").trim().split(/ ?[,;] ?| /);
  const numbers = words.map(readNumber);
  if (numbers.length !== length) throw new RangeError(length === 1 ? "one_number" : "length");
  return numbers;
}

const stored = (text) => text.split(" ").map((word) => {
  const [above, below = 1n] = word.split("/").map(BigInt);
  return { above, below };
});
const negated = (numbers) => numbers.map((number) => ({ ...number, above: -number.above }));
const gap = (a, b) => a.above * b.below - b.above * a.below;

function near(typed, value) {
  if (!typed.places) return gap(typed, value) === 0n;
  const scaled = gap(typed, value) * 10n ** BigInt(Math.min(typed.places, PRACTICE.places[1]));
  return (scaled < 0n ? -scaled : scaled) < typed.below * value.below;
}

const equal = (typed, values) => typed.every((number, i) =>
  number.places >= PRACTICE.places[0] ? near(number, values[i]) : gap(number, values[i]) === 0n);

/** Return the reply to some typed texts, and the name of the box at fault, if any. */
function judge(problem, answers) {
  const all = problem.quantities.map(([name, label, flips, value, slips]) =>
    ({ name, label, flips, value: stored(value), slips }));
  const asked = all.filter((q) => answers[q.name]?.trim());
  if (!asked.length) return { message: say("empty") };
  for (const q of asked) {
    try {
      q.typed = readNumbers(answers[q.name], q.value.length);
    } catch (error) {
      return { fault: q.name, message: say(error.message, { name: q.label, length: q.value.length }) };
    }
  }
  const telling = asked.filter((q) => q.flips && q.value.some((number) => number.above));
  const other = !telling.some((q) => equal(q.typed, q.value))
    && telling.some((q) => equal(q.typed, negated(q.value)));
  const note = other ? [say("convention")] : [];
  for (const q of asked) {
    const typed = other && q.flips ? negated(q.typed) : q.typed;
    if (equal(typed, q.value)) continue;
    const why = Object.keys(q.slips).filter((slip) => equal(typed, stored(q.slips[slip])))
      .map((slip) => PRACTICE.slips[slip]);
    if (!why.length) why.push(say(typed.every((t, i) => near(t, q.value[i])) ? "rough" : "unknown"));
    return { fault: q.name, message: [say("wrong", { name: q.label }), ...why, ...note].join(" ") };
  }
  const next = all[all.indexOf(asked.at(-1)) + 1];
  const reply = next ? say("so_far", { name: next.label }) : say("done");
  return { right: true, message: [reply, ...note].join(" ") };
}

// The page

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const withFormulas = (text) => text.split("$").map((part, i) =>
  i % 2 ? make("span", { className: "math" }, `\\(${part}\\)`) : part);
const paragraphs = (text) => text.split("\n\n").map((part) => make("p", {}, ...withFormulas(part)));

function fill(element, ...children) {
  window.MathJax?.typesetClear?.([element]);
  element.replaceChildren(...children);
  // Until MathJax has started there is nothing to do: it then typesets the whole page.
  const startup = window.MathJax?.startup;
  if (startup?.promise) startup.promise = startup.promise.then(() => MathJax.typesetPromise([element]));
}

/** A page that is opened from disk cannot fetch, so the workings come as a script. */
async function workingOf(kind, seed) {
  if (!PRACTICE.kinds[kind].workings) {
    await new Promise((done) =>
      document.head.append(make("script", { src: `workings/${kind}.js`, onload: done, onerror: done })));
  }
  return PRACTICE.kinds[kind].workings?.[seed - 1] ?? say("unread");
}

function pose(sheet, seed) {
  const { title, problems } = PRACTICE.kinds[sheet.dataset.kind];
  const problem = problems[seed - 1];
  const address = (number) => `#${sheet.dataset.kind}-${number}`;
  const reply = make("div", { className: "reply", role: "status" });
  const working = make("div", { className: "working" });
  const boxes = [];
  const rows = problem.quantities.map(([name, label, , value]) => {
    const length = stored(value).length;
    const placeholder = say(length === 1 ? "scalar" : "vector", { length });
    boxes.push(make("input", { name, placeholder, autocomplete: "off", autocapitalize: "off", spellcheck: false }));
    return make("label", {}, make("span", {}, ...withFormulas(label)), boxes.at(-1));
  });

  function onsubmit(event) {
    event.preventDefault();
    const verdict = judge(problem, Object.fromEntries(boxes.map((box) => [box.name, box.value])));
    boxes.forEach((box) => box.setAttribute("aria-invalid", box.name === verdict.fault));
    reply.classList.toggle("right", Boolean(verdict.right));
    // Beside the box that it speaks of, where a phone's keyboard does not hide it.
    const last = boxes.findLast((box) => (verdict.fault ? box.name === verdict.fault : box.value.trim()));
    (last ?? boxes.at(-1)).parentNode.after(reply);
    fill(reply, ...paragraphs(verdict.message));
    reply.scrollIntoView({ block: "center" });
  }

  const button = (key, onclick) => make("button", { type: "button", onclick }, say(key));
  const buttons = make("div", { className: "actions" },
    make("button", { type: "submit" }, say("check")),
    button("solution", async () =>
      fill(working, ...(working.firstChild ? [] : paragraphs(await workingOf(sheet.dataset.kind, seed))))),
    button("next", () => {
      history.replaceState(null, "", address(seed % problems.length + 1));
      follow();
    }));
  sheet.dataset.seed = seed;
  fill(sheet, make("a", { className: "heading", href: address(seed) }, say("heading", { title, seed })),
    ...paragraphs(problem.statement), make("form", { onsubmit }, ...rows, reply, buttons), working);
}

/** Show the problem that the address names, such as #cg2-17. */
function follow() {
  const [, kind, number] = location.hash.match(/^#(\w+)-(\d+)$/) ?? [];
  const sheet = kind && document.querySelector(`.practice[data-kind="${kind}"]`);
  if (!sheet) return;
  const count = PRACTICE.kinds[kind].problems.length, seed = Number(number);
  sheet.querySelector(".missing")?.remove();
  if (seed < 1 || seed > count) {
    sheet.prepend(make("p", { className: "reply missing" }, say("missing", { address: `${kind}-${number}`, count })));
  } else if (seed !== Number(sheet.dataset.seed)) {
    pose(sheet, seed);
  }
  // Typesetting moves the page, so wait for it.
  Promise.resolve(window.MathJax?.startup?.promise).then(() => sheet.scrollIntoView({ behavior: "instant" }));
}

document.querySelectorAll(".practice").forEach((sheet) => pose(sheet, 1));
addEventListener("load", follow);
addEventListener("hashchange", follow);
