// The comments that can be used again. Each keeps its number and its mark while the tab is open.

/** Return a task's comments by number. One that is no longer used leaves its place empty. */
export function comments({ part, comments: used }) {
  const marks = new Map(used.map((each) => [each.comment, each.marks]));
  const before = JSON.parse(sessionStorage.getItem(part.id) ?? "[]");
  const slots = before.map((slot) => (marks.has(slot?.comment) ? slot : null));
  for (const [comment, given] of marks) {
    const slot = slots.find((each) => each?.comment === comment);
    if (!slot) slots.push({ comment, points: given[0] });
    else if (!given.includes(slot.points)) slot.points = given[0];
  }
  sessionStorage.setItem(part.id, JSON.stringify(slots));
  return slots;
}
