// What the marking page does: loading, saving, moving on, and the keys.

import { comments } from "./comments.js";
import { act, move, whenFree } from "./turns.js";
import { $, drawAnswer, drawConflict, drawEntry, drawGuide, drawOverview, drawPrompt, inOrder, say } from "./view.js";

let overview; // the task, with everyone's score on it
let answer; // the answer on the screen
let touched; // has its mark or comment been typed in, even if to the same?
let theirs; // a mark for it that was saved elsewhere meanwhile
let published; // the version of the marks that was last written out

const awaits = (each) => each.awaits;
const RESTARTED = "the mark command has been restarted, so nothing was saved. Open the address that it printed last.";
const NO_REPLY = "no reply, so nothing was saved. If the mark command has been restarted, open the address that it printed last. If not, start it.";

async function ask(action, question = {}) {
  const response = await fetch(`../api/${action}`, { method: "POST", body: JSON.stringify(question) })
    .catch(() => null);
  if (response?.status === 403) throw new Error(RESTARTED);
  const reply = await response?.json().catch(() => null);
  if (!reply) throw new Error(NO_REPLY);
  if (reply.current) {
    theirs = reply.current;
    drawConflict(theirs);
  }
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

async function loadOverview(part = overview.part.id) {
  const before = overview?.part.id;
  overview = await ask("overview", { part });
  if (overview.part.id !== before) drawGuide(overview);
  drawOverview(overview, comments(overview));
  $("published").hidden = overview.version !== published;
  history.replaceState(null, "", `#${overview.part.id}`);
}

async function show(key) {
  answer = await ask("answer", { key, whole: $("whole").checked });
  touched = false;
  drawAnswer(overview, answer);
  $("points").focus();
  $("points").select();
}

async function openTask(part) {
  await loadOverview(part);
  const answers = inOrder(overview);
  await show((answers.find(awaits) ?? answers.find((each) => each.points === 0 && !each.missing) ?? answers[0]).key);
}

const typed = () => ({ points: $("points").value.trim(), comment: $("comment").value.trim() });

function edited() {
  if (!answer) return false;
  const { points, comment } = typed();
  const number = points === "" ? null : Number(points.replace(",", "."));
  return number !== answer.entered.points || comment !== answer.entered.comment;
}

async function save({ always = false } = {}) {
  if (!edited() && !touched && !always) return;
  const mark = await ask("save", { key: answer.key, ...typed(), seen: answer.stored });
  answer.stored = answer.entered = mark;
  touched = false;
  $("conflict").hidden = true;
  await loadOverview();
  const saved = `Saved ${mark.points ?? "no mark"} for ${$("who").textContent}`;
  const { unexplained } = overview.answers.find(({ key }) => key === answer.key) ?? {};
  say(unexplained ? `${saved}, with no reason for the deduction.` : `${saved}.`);
}

/** Return the answers that follow this one, round to the one before it. */
function following() {
  const answers = inOrder(overview);
  const place = answers.findIndex(({ key }) => key === answer.key);
  return [...answers.slice(place + 1), ...answers.slice(0, Math.max(place, 0))];
}

async function saveAndNext() {
  const wasWaiting = awaits(answer);
  await save({ always: typed().points !== "" }); // which another tab may have changed
  const next = following().find(awaits);
  const task = overview.parts.find((part) => part.waiting && part.id !== overview.part.id);
  if (next) return show(next.key);
  if (!wasWaiting || overview.answers.some(awaits)) return show((following()[0] ?? answer).key);
  if (task) {
    say(`That finishes “${overview.part.task}”. This is the next task.`);
    return openTask(task.id);
  }
  say("Everything is marked. Now write the scores and feedback.");
  await show(answer.key);
}

async function step(forward) {
  await save();
  await show((following().at(forward ? 0 : -1) ?? answer).key);
}

async function changeTask(part) {
  $("part").value = overview.part.id; // in case the mark on the screen is refused
  await save();
  await openTask(part);
}

function stepTask(by) {
  const ids = [...$("part").options].map((option) => option.value);
  return changeTask(ids.at((ids.indexOf(overview.part.id) + by) % ids.length));
}

async function redraw() {
  await save();
  await loadOverview();
  const stillThere = overview.answers.some(({ key }) => key === answer.key);
  await (stillThere ? show(answer.key) : openTask(overview.part.id));
}

function noteTyping() {
  touched = true;
  drawPrompt(overview, answer);
}

function fullMarks() {
  $("points").value = overview.part.out_of;
  noteTyping();
}

function keepPrevious() {
  if (!answer.previous) return say("This answer has no earlier mark to keep.", true);
  drawEntry(answer.previous);
  touched = true;
  move(saveAndNext);
}

function reuse(place) {
  const used = comments(overview)[place];
  if (!used) return say(`There is no comment ${Number(place) + 1} yet.`, true);
  const { points, comment } = typed();
  if (!comment.includes(used.comment)) $("comment").value = `${comment} ${used.comment}`.trim();
  if (points === "") $("points").value = used.points ?? "";
  noteTyping();
  $("points").focus();
  $("points").select();
}

async function publish() {
  await save();
  say("Writing the scores and feedback…");
  const { run, files, waiting, unexplained, version } = await ask("publish");
  $("published").textContent = `Written to ${run}: ${files.join(", ")}.`
    + (waiting ? ` Answers that still await a mark: ${waiting}.` : "")
    + (unexplained ? ` Deductions with no reason, marked “!” in the list: ${unexplained}.` : "");
  published = version;
  await loadOverview();
  say("");
}

const scroll = (pages) => $("reading").scrollBy({ top: 0.85 * pages * $("reading").clientHeight });
const KEYS = {
  ArrowDown: () => move(() => step(true)),
  ArrowUp: () => move(() => step(false)),
  PageDown: () => scroll(1),
  PageUp: () => scroll(-1),
  n: () => move(() => stepTask(1)),
  p: () => move(() => stepTask(-1)),
  f: fullMarks,
  k: keepPrevious,
  "?": () => $("help").showModal(),
};

/** Return what a key does on this page, or nothing if it is left to the browser. */
function command({ key, code, altKey, shiftKey }) {
  const focus = document.activeElement;
  const inComment = focus === $("comment");
  const digit = altKey && code.match(/^Digit([1-9])$/);
  if (!answer) return undefined;
  if (digit) return () => reuse(digit[1] - 1);
  if (altKey || focus === $("part")) return undefined;
  if (key === "Escape") return () => $("points").focus();
  if (key === "Enter" && (inComment ? !shiftKey : focus === $("points"))) return () => move(saveAndNext);
  return Object.hasOwn(KEYS, key) && !inComment ? KEYS[key] : undefined;
}

/** Do what the browser would have done with a key that had to wait. */
function typeLate({ key, shiftKey }) {
  if (key === "Tab") return $(shiftKey ? "points" : "comment").focus();
  const edit = { Backspace: ["delete"], Delete: ["forwardDelete"], Enter: ["insertText", false, "\n"] };
  if (key.startsWith("Arrow")) {
    const direction = ["ArrowLeft", "ArrowUp"].includes(key) ? "backward" : "forward";
    return getSelection().modify(shiftKey ? "extend" : "move", direction, "character");
  }
  document.execCommand(...(edit[key] ?? ["insertText", false, key]));
}

const TYPING = /^(.|Enter|Tab|Escape|Backspace|Delete|Arrow\w+|Page\w+)$/u;

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.ctrlKey || event.metaKey || $("help").open) return;
  if (!TYPING.test(event.key)) return;
  if (!$("points").readOnly && !command(event)) return;
  event.preventDefault();
  whenFree(event.altKey ? `Alt+${event.key}` : event.key, () => (command(event) ?? typeLate)(event));
});
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if ($("points").readOnly) whenFree(text, () => document.execCommand("insertText", false, text));
});

$("form").oninput = () => answer && noteTyping();
$("form").onsubmit = (event) => {
  event.preventDefault();
  whenFree("Enter", () => answer && move(saveAndNext));
};
$("keep-previous").onclick = () => whenFree("k", keepPrevious);
$("people").onclick = ({ target }) => {
  const key = target.closest("button")?.value;
  if (key) move(() => save().then(() => show(key)));
};
$("comments").onclick = ({ target }) => {
  const button = target.closest("button");
  if (button) whenFree(button.title, () => reuse(button.value));
};
$("answer").onclick = ({ target }) => {
  if (target.matches("img")) target.classList.toggle("large");
};
$("part").onchange = ({ target: { value } }) => move(() => changeTask(value));
$("whole").onchange = () => move(redraw);
$("hide").onchange = () => {
  localStorage.setItem("hide names", $("hide").checked ? "yes" : "");
  move(() => redraw().then(() => say("")));
};
$("keys").onclick = KEYS["?"];
$("publish").onclick = () => move(publish);
$("keep-theirs").onclick = () => move(() => {
  answer.stored = answer.entered = theirs;
  touched = false;
  drawEntry(theirs);
  return redraw();
});
$("keep-mine").onclick = () => move(() => {
  answer.stored = theirs;
  return save({ always: true }).then(redraw);
});
$("restore").onclick = () => move(() => ask("lost", { restore: true }).then(redraw));
$("accept").onclick = () => move(() => ask("lost", { restore: false }).then(redraw));

// On coming back from a spreadsheet or another tab, show what was done there.
addEventListener("focus", () => answer && act(() => loadOverview()));
addEventListener("beforeunload", (event) => edited() && event.preventDefault());

$("hide").checked = Boolean(localStorage.getItem("hide names"));
move(async () => {
  await MathJax.startup.promise;
  await openTask(location.hash.slice(1));
  say("Type a mark and press Enter. Press ? for the keys.");
});
