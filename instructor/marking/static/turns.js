// One thing at a time. What is typed while the page moves on waits for the next answer.

import { $, say } from "./view.js";

let queue = Promise.resolve();
let moving = 0; // how many actions have the form locked
const waiting = []; // what was typed meanwhile

function lock(change) {
  moving += change;
  $("points").readOnly = $("comment").readOnly = moving > 0;
  while (!moving && waiting.length) waiting.shift().action();
}

/** Run after the actions before it, and show what goes wrong. */
export function act(action) {
  queue = queue.then(action).catch((error) => {
    // The page has not moved on, so these keys would land on the wrong student.
    const unused = waiting.splice(0).map(({ name }) => name).join(" ");
    const problem = error.message.replace(/([^.?])$/, "$1.");
    say(unused ? `${problem} These keys came after it, and were not used: ${unused}`.trim() : problem, true);
  });
}

/** Act with the form locked, so that nothing meant for the next answer lands on this one. */
export function move(action) {
  lock(1);
  act(action);
  act(() => lock(-1));
}

/** Do what a key asks now, or as soon as the form is free. */
export function whenFree(name, action) {
  if (moving) waiting.push({ name, action });
  else action();
}
