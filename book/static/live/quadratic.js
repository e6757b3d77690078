// Three methods on a quadratic in two variables, as in cglab/pictures/_00_start_here.py.
"use strict";

Explorers.pictures.quadratic = {
  dragged: "start",

  numbers({ kappa, rotation, start, steps }) {
    const { stretched, unit, aNorm, steepestDescent, coordinateDescent, cg } = Explorers.numbers;
    const [A, x0] = [stretched(kappa, rotation), unit(start)];
    const paths = [steepestDescent, coordinateDescent, cg].map((method) => method(A, x0, steps));
    const norm = aNorm(A, x0);
    return { x0, norm, paths, errors: paths.map((path) => path.map((x) => aNorm(A, x) / norm)) };
  },

  stage(holder, { words, looks }) {
    const { plot, numbers } = Explorers;
    const POWERS = { 0: "1", "-2": "10⁻²", "-4": "10⁻⁴", "-6": "10⁻⁶" };
    const left = plot.plane(holder, 1.2, words);
    const right = plot.axes(
      plot.sheet(holder, 380, 372), [64, 26, 300, 300],
      { range: [-0.5, 20.5], ticks: [0, 5, 10, 15, 20], label: words.step },
      { range: [-6, 0.3], ticks: [0, -2, -4, -6], name: (tick) => POWERS[tick], label: words.error });
    plot.legend(holder, looks);
    const [handle, putHandle] = left.handle();

    function written(error) {
      if (error <= 1e-12) return words.none;
      return error < 1e-4 ? error.toExponential(1) : Number(error.toPrecision(2));
    }

    function draw({ kappa, rotation, steps }, { x0, norm, paths, errors }) {
      const logarithms = (curve) => curve.map((error, k) => [k, Math.log10(Math.max(error, 1e-20))]);
      left.show(
        numbers.contours(kappa, rotation, norm).map((curve) => left.line(curve, plot.CONTOUR)),
        paths.map((path, i) => left.line(path, looks[i])),
        left.mark([0, 0], plot.STAR));
      right.show(errors.map((curve, i) => right.line(logarithms(curve), looks[i])));
      putHandle(x0);
      const [a, b, c] = errors.map((curve) => written(curve.at(-1)));
      return Explorers.fill(words.report, { k: steps, a, b, c });
    }

    return { draw, handle, valueUnder: (event) => (numbers.degrees(left.under(event)) + 360) % 360 };
  },
};
