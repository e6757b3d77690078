// Tie a live picture to its controls. A picture has `numbers(values)`, which only computes,
// `stage(holder, data)`, which returns the function that draws, and `dragged`, a control's key.
"use strict";

Explorers.live = (root, data) => {
  const { controls, words } = data;
  const picture = Explorers.pictures[data.live];
  const labels = [...root.querySelectorAll("label")];
  const values = Object.fromEntries(controls.map(({ key, start }) => [key, start]));
  const dragged = controls.findIndex(({ key }) => key === picture.dragged);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

  function valueAt({ stops, low, high, log, count }, position) {
    if (stops) return stops[position];
    const share = clamp(position / count, 0, 1);
    return Number((log ? low * (high / low) ** share : low + (high - low) * share).toPrecision(3));
  }

  function positionOf({ stops, low, high, log, count }, value) {
    if (stops) return stops.indexOf(value);
    return Math.round(count * (log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low)));
  }
  const position = (i) => positionOf(controls[i], values[controls[i].key]);

  function update() {
    controls.forEach(({ key }, i) => {
      const [field, box] = labels[i].querySelectorAll("input, select");
      field.value = position(i);
      if (!box) return;
      box.value = values[key];
      field.setAttribute("aria-valuetext", values[key]);
    });
    handle.setAttribute("aria-valuenow", values[picture.dragged]);
    root.querySelector(".report").textContent = draw(values, picture.numbers(values));
  }

  function go(i, stop) {
    values[controls[i].key] = valueAt(controls[i], stop);
    update();
    return true;
  }

  function move(i, stop) {
    go(i, stop);
    Explorers.moved(root, i);
  }

  function listen(control, i) {
    const [field, box] = labels[i].querySelectorAll("input, select");
    field.addEventListener("input", () => move(i, Number(field.value)));
    box?.addEventListener("change", () => {
      const typed = control.isStep ? Math.round(box.valueAsNumber) : box.valueAsNumber;
      if (Number.isFinite(typed)) values[control.key] = clamp(typed, control.low, control.high);
      update();
      Explorers.moved(root, i);
    });
  }

  // A touch on the handle drags it. Anywhere else it scrolls the page.
  function makeDraggable(control) {
    const about = { role: "slider", tabindex: 0, "aria-label": control.name, "aria-valuemin": control.low, "aria-valuemax": control.high };
    for (const [name, value] of Object.entries(about)) handle.setAttribute(name, value);
    handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    handle.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      handle.setPointerCapture(event.pointerId);
      handle.focus({ preventScroll: true });
    });
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) move(dragged, positionOf(control, valueUnder(event)));
    });
    handle.addEventListener("keydown", (event) => {
      const jump = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, Home: -Infinity, End: Infinity }[event.key];
      if (!jump) return;
      event.preventDefault();
      move(dragged, position(dragged) + jump);
    });
  }

  root.classList.add("live");
  root.querySelector(".notice").textContent = words.hint;
  const { draw, handle, valueUnder } = picture.stage(root.querySelector(".picture"), data);
  controls.forEach(listen);
  makeDraggable(controls[dragged]);
  addEventListener("pageshow", update);
  update();

  const course = (i) => Array.from({ length: controls[i].count + 1 }, (_, stop) => stop);
  return { favourite: dragged, course, position, go };
};
