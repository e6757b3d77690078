// MathJax 3 never breaks a formula. Let one that is wider than a whole line break at its signs.
"use strict";

function allowBreaks(root) {
  // MathJax marks an operator with a space of 3, and a relation with one of 4. A row is in brackets.
  const places = 'mjx-math > :is(mjx-mo[space="3"], mjx-mo[space="4"], mjx-mspace, mjx-mrow + mjx-mrow)';
  for (const sign of root.querySelectorAll(places)) {
    if (!sign.closest("td, th, .practice")) sign.before(document.createElement("mjx-break"));
  }
  for (const comma of root.querySelectorAll("mjx-math > mjx-mo:has(> .mjx-c2C)")) {
    if (!comma.closest("td, th, .practice")) comma.after(document.createElement("mjx-break"));
  }
}
