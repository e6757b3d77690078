// Axes, lines and markers as SVG, in the look of cglab.plots. A look has Matplotlib's keywords.
"use strict";

Explorers.plot = (() => {
  const FAR = 1e4; // a browser is slow to dash a line that runs further off than this
  const DASHES = { ":": "2 3.5", "-.": "11 3 2 3", "--": "8 4" };
  const MARKERS = {
    o: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    s: "m-3-3h6v6h-6z",
    "^": "m0-4l4 7h-8z",
    D: "m0-5l5 5l-5 5l-5-5z",
    "*": "m0-9l2 6.2h6.6l-5.3 3.9l2 6.2l-5.3-3.8l-5.3 3.8l2-6.2l-5.3-3.9h6.6z",
  };
  const escape = (text) => String(text).replace(/[&<]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const text = (x, y, words, anchor = "middle", more = "") =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}" ${more}>${escape(words)}</text>`;
  const stroke = (d, { color, linewidth = 1.8, linestyle }) =>
    `<path d="${d}" fill="none" stroke="${color}" stroke-width="${1.2 * linewidth}" stroke-dasharray="${DASHES[linestyle] ?? "none"}"/>`;
  const marks = (places, { color, marker, face = color }) =>
    `<path d="${places.map((place) => `M${place}${MARKERS[marker]}`).join("")}" fill="${face}" stroke="${color}"/>`;
  const number = (value) => String(value).replace("-", "−");

  // A sheet is one SVG. Side by side on a wide screen, sheets are stacked on a phone.
  function sheet(holder, width, height) {
    if (!holder.querySelector(".sheets")) holder.innerHTML = '<div class="sheets"></div>';
    holder.firstChild.insertAdjacentHTML("beforeend", `<svg viewBox="0 0 ${width} ${height}"></svg>`);
    return holder.firstChild.lastChild;
  }

  // `box` is [left, top, width, height]. An axis has `range`, `ticks`, `label`, and perhaps `name(tick)`.
  function axes(svg, box, across, up, title = "") {
    const [left, top, width, height] = box;
    const [bottom, middle] = [top + height, left + width / 2];
    const share = (value, { range: [low, high] }) => (value - low) / (high - low);
    const tidy = (value) => Math.min(Math.max(value, -FAR), FAR).toFixed(2) * 1;
    const place = ([x, y]) => [tidy(left + width * share(x, across)), tidy(bottom - height * share(y, up))];
    const ink = { color: "black", linewidth: 0.8 };
    const ticks = [
      ...across.ticks.map((tick) => {
        const [x] = place([tick, 0]);
        return stroke(`M${x} ${bottom}v4`, ink) + text(x, bottom + 19, number(tick));
      }),
      ...up.ticks.map((tick) => {
        const [, y] = place([0, tick]);
        return stroke(`M${left} ${y}h-4`, ink) + text(left - 7, y + 5, (up.name ?? number)(tick), "end");
      }),
    ];
    svg.insertAdjacentHTML("beforeend", `<g>${stroke(`M${left} ${top}V${bottom}h${width}`, ink)}${ticks.join("")}
      ${text(middle, bottom + 39, across.label ?? "")}${text(middle, top - 8, title)}
      ${text(-top - height / 2, left - 46, up.label ?? "", "middle", 'transform="rotate(-90)"')}</g>
      <svg x="${left}" y="${top}" width="${width}" height="${height}" viewBox="${box.join(" ")}"></svg>`);
    const inside = svg.lastChild; // which clips what is drawn in it

    return {
      show(...parts) { inside.innerHTML = parts.flat(Infinity).join(""); },
      line: (points, look) => stroke(`M${points.map(place).join("L")}`, look) + (look.marker ? marks(points.map(place), look) : ""),
      mark: (point, look) => marks([place(point)], look),
      label(point, words, [dx, dy], anchor) {
        const [x, y] = place(point);
        return text(x + dx, y + dy, words, anchor);
      },
      // Return a ring to drag, and a function that puts it at a point.
      handle() {
        svg.insertAdjacentHTML("beforeend", '<g class="handle"><circle r="26" class="reach"/><circle r="10" class="ring"/></g>');
        const ring = svg.lastChild;
        return [ring, (point) => ring.setAttribute("transform", `translate(${place(point)})`)];
      },
      under({ clientX, clientY }) {
        const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
        const value = (part, { range: [low, high] }) => low + part * (high - low);
        return [value((x - left) / width, across), value((bottom - y) / height, up)];
      },
    };
  }

  // Equal axes from -reach to reach, on a sheet of their own.
  function plane(holder, reach, words, title) {
    const axis = { range: [-reach, reach], ticks: [-1, 0, 1] };
    const box = [64, 26, 300, 300];
    return axes(sheet(holder, 380, 372), box, { ...axis, label: words.across }, { ...axis, label: words.up }, title);
  }

  function legend(holder, looks) {
    const entry = (look) => `<span><svg viewBox="0 0 36 14">${stroke("M0 7h36", look)}${look.marker ? marks(["18 7"], look) : ""}</svg>${escape(look.label)}</span>`;
    holder.insertAdjacentHTML("beforeend", `<div class="legend">${looks.map(entry).join("")}</div>`);
  }

  const CONTOUR = { color: "#b8b8b8", linewidth: 0.8 };
  const STAR = { color: "black", marker: "*" };
  return { sheet, axes, plane, legend, CONTOUR, STAR };
})();
