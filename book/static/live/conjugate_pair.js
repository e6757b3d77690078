// Two directions, before and after the contours are made round, as in cglab/pictures/_01_conjugacy.py.
"use strict";

(() => {
  const [VALLEY, START] = [25, 190]; // degrees
  const ARM = 0.75; // from the start to the handle

  function numbers({ second, first, kappa }) {
    const { stretched, unit, add, dot, times, scaled, aNorm, exactSteps } = Explorers.numbers;
    const [A, x0, p] = [stretched(kappa, VALLEY), unit(START), unit(first)];
    let q = unit(first + 90);
    if (second === "conjugate") q = add(q, -dot(q, times(A, p)) / dot(p, times(A, p)), p);
    const path = exactSteps(A, x0, 2, (k) => [p, q][k]);
    const norm = aNorm(A, x0);
    const round = (x) => scaled(1 / norm, times(stretched(kappa ** 0.5, VALLEY), x));
    const angle = (u, v) => (Math.acos(Math.min(Math.abs(dot(u, v)) / Math.sqrt(dot(u, u) * dot(v, v)), 1)) * 180) / Math.PI;
    return {
      norm,
      paths: [path, path.map(round)],
      angles: [angle(p, q), angle(round(p), round(q))],
      error: aNorm(A, path[2]) / norm,
    };
  }

  function stage(holder, { words, looks: [look] }) {
    const { plot, numbers: { add, unit, degrees, contours } } = Explorers;
    const panels = [words.given, words.round].map((title) => plot.plane(holder, 1.5, words, title));
    const [handle, putHandle] = panels[0].handle();
    const x0 = unit(START);

    function draw({ first, kappa }, { norm, paths, angles, error }) {
      const tip = add(x0, ARM, unit(first));
      const curves = [contours(kappa, VALLEY, norm), contours(1, 0, 1)];
      panels.forEach((panel, i) => panel.show(
        curves[i].map((curve) => panel.line(curve, plot.CONTOUR)),
        i === 0 ? panel.line([x0, tip], { color: "black", linewidth: 1, linestyle: "--" }) : [],
        panel.line(paths[i], look),
        panel.mark([0, 0], plot.STAR),
        panel.label(paths[i][0], words.start, [-7, 16], "end")));
      putHandle(tip);
      return Explorers.fill(words.report, { a: angles[0].toFixed(0), b: angles[1].toFixed(0), c: (100 * error).toFixed(0) });
    }

    return { draw, handle, valueUnder: (event) => degrees(add(panels[0].under(event), -1, x0)) };
  }

  Explorers.pictures.conjugate_pair = { dragged: "first", numbers, stage };
})();
