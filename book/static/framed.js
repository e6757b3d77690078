// Show the frame that an explorer's controls ask for. Python drew them all (frames.py).
"use strict";

Explorers.framed = (root, { controls, texts, folder, stages, frames: rows }) => {
  const AHEAD = 2; // stops to either side that are loaded before they are asked for
  const frames = rows.map(([at, stage, overlay, report]) => ({ at, files: [stages[stage], overlay], report }));
  const labels = [...root.querySelectorAll("label")];
  const fields = labels.map((label) => label.querySelector("input, select"));
  const [picture, report, notice] = [".picture", ".report", ".notice"].map((part) => root.querySelector(part));
  const loading = new Map();
  // The reader's wish is remembered, so a control that had to give way returns as soon as it can.
  let [wanted, shown, wish] = [frames[0], frames[0], [...frames[0].at]];

  const place = (file) => `../${folder}/${file}`;
  const newImage = (src) => Object.assign(new Image(), { src, alt: "" });

  async function unpack(file) {
    if (file.endsWith(".svg")) return Explorers.address(place(file));
    const { packed } = await Explorers.run(place(file));
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return `data:image/svg+xml,${encodeURIComponent(await new Response(stream).text())}`;
  }

  // A frame is shown only once it is decoded, so the picture never blinks.
  function load(file) {
    if (!loading.has(file)) {
      const image = unpack(file).then(newImage).then((made) => made.decode().then(() => made));
      image.catch(() => loading.delete(file));
      loading.set(file, image);
    }
    return loading.get(file);
  }

  const differences = (a, b) => a.map((_, i) => i).filter((i) => a[i] !== b[i]);
  const along = (i) => frames.filter((frame) => differences(frame.at, wanted.at).every((j) => j === i));

  // Keep the control that the reader moved, and disturb as few others as little as possible.
  function nearest(moved) {
    const cost = (frame) => differences(frame.at, wish).reduce(
      (sum, i) => sum + 1 + Math.abs(frame.at[i] - wish[i]) / controls[i].stops.length, 0);
    return frames
      .filter((frame) => frame.at[moved] === wish[moved])
      .reduce((best, frame) => (cost(frame) < cost(best) ? frame : best));
  }

  function setControls({ at }) {
    fields.forEach((field, i) => {
      field.value = at[i];
      labels[i].classList.toggle("displaced", at[i] !== wish[i]);
      if (field.type !== "range") return;
      field.nextElementSibling.textContent = controls[i].labels[at[i]];
      field.setAttribute("aria-valuetext", controls[i].labels[at[i]]);
    });
  }

  function announce(sentences) {
    notice.textContent = sentences.join(" ") || texts.usual;
    notice.classList.toggle("changed", sentences.length > 0);
  }

  function explain(frame, moved) {
    const say = (text, i) => Explorers.fill(text, {
      a: controls[i].name, b: controls[i].labels[frame.at[i]], c: controls[i].labels[wish[i]],
    });
    const displaced = differences(frame.at, wish);
    const returned = differences(frame.at, shown.at).filter((i) => i !== moved && !displaced.includes(i));
    return [...displaced.map((i) => say(texts.moved, i)), ...returned.map((i) => say(texts.back, i))];
  }

  function present(frame, images, sentences) {
    picture.replaceChildren(...images);
    images[1].alt = report.textContent = frame.report;
    announce(sentences);
    shown = frame;
  }

  // Resolve to false if the picture cannot be had. The controls then return to the one on show.
  async function show(frame, moved) {
    setControls((wanted = frame));
    picture.ariaBusy = "true";
    const images = await Promise.all(frame.files.map(load)).catch(() => null);
    if (frame !== wanted) return true; // the reader has moved on
    picture.ariaBusy = "false";
    if (!images) {
      wish = [...shown.at];
      setControls((wanted = shown));
      announce([texts.failed]);
      return false;
    }
    present(frame, images, explain(frame, moved));
    for (const next of along(moved)) {
      if (Math.abs(next.at[moved] - frame.at[moved]) <= AHEAD) next.files.forEach(load);
    }
    return true;
  }

  fields.forEach((field, i) => field.addEventListener("input", () => {
    wish[i] = Number(field.value);
    show(nearest(i), i);
    Explorers.moved(root, i);
  }));
  addEventListener("pageshow", () => setControls(wanted));
  setControls(shown);
  present(shown, shown.files.map((file) => newImage(Explorers.address(place(file)))), []);

  return {
    // Keep the other controls still if the book has the frames for that. Otherwise they give way.
    course(i) {
      const stops = along(i).map((frame) => frame.at[i]).sort((a, b) => a - b);
      return stops.length > 1 ? stops : [...controls[i].stops.keys()];
    },
    position: (i) => wanted.at[i],
    go(i, stop) {
      wish[i] = stop;
      return show(along(i).find((frame) => frame.at[i] === stop) ?? nearest(i), i);
    },
  };
};
