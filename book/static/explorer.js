// What all explorers share: playing, the full screen, keys, and loading the scripts that draw.
// A driver, Explorers.framed or Explorers.live, ties one explorer's controls to its picture.
// These are plain scripts, because a page that is opened from disk cannot import modules.
"use strict";

window.Explorers ??= (() => {
  const HERE = document.currentScript.src;
  const LONGEST_PAUSE = 700; // milliseconds for which one stop is shown
  const WHOLE_PLAY = 9000; // and for all of them
  const FIELD_KEYS = /^(Arrow.*|Home|End| |Enter)$/;
  const scripts = new Map();

  const address = (path) => new URL(path, HERE).href;
  const fill = (template, blanks) => template.replace(/\{(\w)\}/g, (_, name) => blanks[name]);

  // Run a script, and resolve to its element.
  function run(path) {
    return new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.onload = () => { script.remove(); resolve(script); };
      script.onerror = () => { script.remove(); reject(new Error(`cannot load ${path}`)); };
      script.src = address(path);
      document.head.append(script);
    });
  }

  function need(path) {
    if (!scripts.has(path)) scripts.set(path, run(path));
    return scripts.get(path);
  }

  // Play the step control. Without one, play the slider that was last moved.
  function addPlayer(root, { controls, texts }, driver) {
    const button = root.querySelector(".play");
    const sliders = controls.map((_, i) => i).filter((i) => !controls[i].menu);
    let [latest, playing, paused] = [driver.favourite, null, false];

    function chosen() {
      const order = [...sliders.filter((i) => controls[i].isStep), latest, ...sliders];
      return order.find((i) => sliders.includes(i) && driver.course(i).length > 1);
    }
    function label() {
      const i = chosen();
      button.hidden = i === undefined;
      if (!button.hidden) button.textContent = playing ? texts.pause : fill(texts.play, { a: controls[i].name });
    }
    async function play() {
      const [i, turn] = [chosen(), (playing = {})];
      const course = driver.course(i);
      const rest = course.filter((stop) => stop > driver.position(i));
      label();
      for (const stop of paused && rest.length ? rest : course) {
        if (!(await driver.go(i, stop))) break;
        await new Promise((wake) => setTimeout(wake, Math.min(LONGEST_PAUSE, WHOLE_PLAY / course.length)));
        if (playing !== turn) return;
      }
      if (playing === turn) halt(false);
    }
    function halt(toResume) {
      [playing, paused] = [null, toResume];
      label();
    }

    button.addEventListener("click", () => (playing ? halt(true) : play()));
    root.addEventListener("moved", ({ detail: i }) => {
      if (sliders.includes(i)) latest = i;
      halt(false);
    });
    label();
  }

  // The class does the layout, and is all that a browser without a full screen gets.
  function addFullScreen(root, { texts }) {
    const button = root.querySelector(".fill");
    function mark(on) {
      root.classList.toggle("filling", on);
      button.textContent = on ? texts.leave : texts.fill;
    }
    function set(on) {
      mark(on);
      if (on) root.requestFullscreen?.().catch(() => {});
      else if (document.fullscreenElement === root) document.exitFullscreen();
    }
    button.addEventListener("click", () => set(!root.classList.contains("filling")));
    root.addEventListener("fullscreenchange", () => mark(document.fullscreenElement === root));
    mark(false);
    return () => set(false);
  }

  // The book and the decks turn the page on the keys that controls use. A clicker's keys are theirs.
  function guardKeys(root, leaveFullScreen) {
    root.tabIndex = -1; // so that a click on the picture keeps the keys here
    root.addEventListener("keydown", (event) => {
      const filling = root.classList.contains("filling");
      const usesArrows = event.target.matches("input, select, [role=slider]");
      const presses = event.target.matches("button") && /^( |Enter)$/.test(event.key);
      if (event.key.startsWith("Page")) {
        if (usesArrows) event.preventDefault();
        event.target.blur();
        leaveFullScreen();
      } else if (filling || presses || (usesArrows && FIELD_KEYS.test(event.key))) {
        event.stopPropagation();
        if (event.key === "Escape") leaveFullScreen();
      }
    });
  }

  async function bringToLife(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const parts = data.live ? ["driver", "plot", "numbers", "searches", data.live].map((name) => `live/${name}.js`) : ["framed.js"];
    root.dataset.preventSwipe = ""; // a drag is no swipe to the next slide
    await Promise.all(parts.map(need));
    const driver = Explorers[data.live ? "live" : "framed"](root, data);
    addPlayer(root, data, driver);
    guardKeys(root, addFullScreen(root, data));
    root.classList.add("ready");
  }

  const start = () => document.querySelectorAll(".explorer").forEach(bringToLife);
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else queueMicrotask(start);

  // A driver calls this when the reader has moved control i.
  const moved = (root, i) => root.dispatchEvent(new CustomEvent("moved", { detail: i }));
  return { address, fill, moved, run, pictures: {} };
})();
