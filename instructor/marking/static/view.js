// Drawing the marking page. Only HTML that the grader has made safe goes into innerHTML.

export const $ = (id) => document.getElementById(id);
const hidden = () => $("hide").checked;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Return the answers in the order shown. With names hidden, the order gives nobody away. */
export function inOrder(overview) {
  const answers = [...overview.answers];
  return hidden() ? answers.sort((a, b) => (a.key < b.key ? -1 : 1)) : answers;
}

const label = (answer, place) => (hidden() ? `Answer ${place + 1}` : answer.name);

export function say(text, problem = false) {
  $("status").textContent = text.charAt(0).toUpperCase() + text.slice(1);
  $("status").classList.toggle("problem", problem);
}

export function drawGuide({ assignment, part }) {
  document.title = `${assignment}: ${part.task}`;
  $("assignment").textContent = assignment;
  $("out-of").textContent = `/ ${part.out_of}`;
  $("rubric-title").textContent = part.automatic ? "The test, with its hidden part" : "Rubric";
  for (const name of ["question", "rubric", "model"]) $(name).innerHTML = part[name];
  $("guide").scrollTop = 0;
  typeset($("guide"));
}

function drawTasks({ parts, part }) {
  const option = ({ id, task, automatic, waiting }) => {
    const detail = [automatic ? id : "", waiting ? `${waiting} to mark` : ""].filter(Boolean).join(", ") || "done";
    return element("option", { value: id }, `${task} (${detail})`);
  };
  const group = (title, automatic) =>
    element("optgroup", { label: title }, ...parts.filter((p) => p.automatic === automatic).map(option));
  $("part").replaceChildren(group("To mark", false), group("Scored automatically", true));
  $("part").value = part.id;
}

function drawPeople(answers) {
  const list = $("people");
  while (list.children.length > answers.length) list.lastChild.remove();
  answers.forEach((answer, place) => {
    const toConfirm = answer.awaits && answer.points !== null;
    const flag = toConfirm ? "?" : answer.overridden ? "*" : answer.unexplained ? "!" : "";
    const name = label(answer, place);
    const absent = answer.missing && !flag;
    const score = absent ? "missing" : `${answer.points ?? "–"}${flag}`;
    const row = list.children[place]
      ?? list.appendChild(element("button", { type: "button" }, element("span"), element("b")));
    // Rows are kept and only changed, so that a large class is as quick as a small one.
    if (row.value === answer.key && row.title === name && row.lastChild.textContent === score) return;
    Object.assign(row, { value: answer.key, title: name });
    row.className = answer.awaits || absent ? "waiting" : answer.points === 0 ? "zero" : "";
    row.firstChild.textContent = name;
    row.lastChild.textContent = score;
  });
}

export function drawOverview(overview, comments) {
  const { answers, part, warnings, lost } = overview;
  document.body.classList.toggle("anonymous", hidden());
  drawTasks(overview);
  drawPeople(inOrder(overview));
  const counts = part.automatic ? (a) => a.points === part.out_of : (a) => !a.awaits;
  const done = answers.filter(counts).length;
  Object.assign($("bar"), { max: answers.length, value: done });
  $("progress").textContent = `${done} of ${answers.length} ${part.automatic ? "passed" : "marked"}`;
  $("warnings").replaceChildren(...warnings.map((text) => element("p", {}, text)));
  $("lost").hidden = !lost;
  $("comments").replaceChildren(...comments.map((slot, place) => {
    if (!slot) return "";
    const { comment, points } = slot;
    const key = place < 9 ? element("kbd", {}, `Alt ${place + 1}`) : "";
    const mark = points === null ? "" : element("b", {}, `${points} `);
    return element("button", { type: "button", value: place, title: comment }, key, mark, comment);
  }));
}

export function drawEntry({ points, comment }) {
  $("points").value = points ?? "";
  $("comment").value = comment;
  $("conflict").hidden = true;
}

/** Ask for a reason as soon as points are taken off. */
export function drawPrompt({ part }, { given }) {
  const typed = $("points").value.trim().replace(",", ".");
  const short = typed !== "" && Number(typed) < part.out_of;
  $("comment").classList.toggle("wanted", short);
  if (given.points !== null) $("comment").placeholder = "A comment, or the reason to override (the student sees it)";
  else $("comment").placeholder = short ? "Why were points taken off? Tab to say." : "Comment for the student";
}

function drawPrevious({ previous, carried, given }) {
  $("previous").hidden = !previous;
  if (!previous) return;
  const mark = `${previous.points ?? "no mark"}${previous.comment && `, “${previous.comment}”`}`;
  const other = given.points === null ? "" : ` To take the grader's score, type ${given.points}.`;
  $("was").textContent = carried
    ? `You gave ${mark}, before all of this work was shown. That still counts.`
    : `You gave ${mark} to an earlier version. That no longer counts.${other}`;
  const line = (text) => element("span", { className: { "+": "new", "-": "old" }[text[0]] ?? "" }, `${text}\n`);
  $("changes").replaceChildren(...(previous.changes || "What has changed was not recorded.").split("\n").map(line));
}

export function drawAnswer(overview, answer) {
  const answers = inOrder(overview);
  const place = answers.findIndex(({ key }) => key === answer.key);
  $("who").textContent = label(answers[place], place);
  $("late").hidden = !answer.late;
  [...$("people").children].forEach((row, at) => (row.ariaCurrent = at === place ? "true" : null));

  const notes = answer.notes.map((note) => (hidden() ? note.replace(/“.*?”/g, "a file") : note));
  if (answer.same_as.length) {
    notes.unshift(`this is the same text as that of ${hidden() ? "another student" : answer.same_as.join(", ")}`);
  }
  drawPrevious(answer);
  $("notes").replaceChildren(...notes.map((note) => element("p", { className: "note" }, `Note: ${note}.`)));

  const { points, comment } = answer.given;
  const scored = points !== null;
  $("verdict").hidden = !scored;
  $("verdict").className = `box ${points ? "full" : "short"}`;
  $("verdict").firstChild.replaceChildren(element("b", {}, `The grader gave ${points}. `), comment);
  $("points").placeholder = points ?? "";

  $("answer").innerHTML = (answer.work || '<p class="aside">Nothing was written in this task.</p>')
    + (answer.elsewhere && `<h3>Added elsewhere in the notebook</h3>${answer.elsewhere}`)
    + (answer.files && `<h3>Other files</h3>${answer.files}`);
  typeset($("answer"));
  drawEntry(answer.entered);
  drawPrompt(overview, answer);
  $("reading").scrollTop = 0;
  $("people").children[place].scrollIntoView({ block: "nearest" });
  $("answer").dataset.key = answer.key;
}

export function drawConflict({ points, comment }) {
  const now = `${points ?? "no mark"}${comment && `, “${comment}”`}`;
  $("theirs").textContent = `Not saved: in another tab or a spreadsheet, this has become ${now}`;
  $("conflict").hidden = false;
}
