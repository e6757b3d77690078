// The steps that a line search accepts, as in cglab/pictures/_06_nonlinear_cg.py.
"use strict";

(() => {
  const [BLUE, RED, GREEN, GREY, BLACK] = ["#0072B2", "#D55E00", "#009E73", "#777777", "#222222"];
  const [START, DIRECTION, LONGEST] = [[-4.5, 3.3], [1, -0.15], 9];

  // Himmelblau's function is u^2 + v^2. Return its value and its slope along the line.
  function himmelblau(alpha) {
    const [x, y] = START.map((start, i) => start + alpha * DIRECTION[i]);
    const [u, v] = [x * x + y - 11, x + y * y - 7];
    return [u * u + v * v, (4 * x * u + 2 * v) * DIRECTION[0] + (2 * u + 4 * y * v) * DIRECTION[1]];
  }
  const [h0, slope0] = himmelblau(0);
  const line = { h0, slope0, value: (alpha) => himmelblau(alpha)[0], slope: (alpha) => himmelblau(alpha)[1] };
  const alphas = Array.from({ length: 100 * LONGEST }, (_, i) => (i + 1) / 100);
  const tangent = (share, alpha) => h0 + share * alpha * slope0;

  // Return the first and last step of each run of steps that pass a test.
  function intervals(passes) {
    const found = [];
    alphas.forEach((alpha, i) => {
      if (!passes(alpha)) return;
      if (i > 0 && found.at(-1)?.[1] === alphas[i - 1]) found.at(-1)[1] = alpha;
      else found.push([alpha, alpha]);
    });
    return found;
  }

  function numbers({ search, first, c1, c2, c }) {
    const decrease = (alpha) => line.value(alpha) <= tangent(c1, alpha);
    const gentle = (alpha) => Math.abs(line.slope(alpha)) <= -c2 * slope0;
    const conditions = [
      decrease,
      (alpha) => decrease(alpha) && line.slope(alpha) >= c2 * slope0,
      (alpha) => decrease(alpha) && gentle(alpha),
      (alpha) => tangent(1 - c, alpha) <= line.value(alpha) && line.value(alpha) <= tangent(c, alpha),
    ];
    const refused = search !== "Goldstein" && c1 >= c2;
    return {
      accepted: conditions.map(intervals),
      limits: intervals(gentle).flat().filter((alpha) => alpha < LONGEST),
      trials: refused ? [] : Explorers.searches[search](line, first, { c1, c2, c }),
    };
  }

  function stage(holder, { words }) {
    const { plot } = Explorers;
    const bound = { color: BLACK, linestyle: "--", linewidth: 1.4, label: words.decrease };
    const goldstein = { color: GREEN, linestyle: ":", label: words.lines };
    const limit = { color: RED, linewidth: 2, label: words.slopes };
    const rowNames = [words.decrease, words.weak, words.strong, words.goldstein];
    const width = holder.clientWidth > 0 && holder.clientWidth < 500 ? 380 : 760; // a phone gets a narrow sheet
    const [svg, range] = [plot.sheet(holder, width, 410), [0, LONGEST]];
    const top = plot.axes(svg, [64, 8, width - 76, 220], { range, ticks: [] }, { range: [-20, 190], ticks: [0, 50, 100, 150], label: "h(α)" });
    const rows = plot.axes(svg, [64, 234, width - 76, 130], { range, ticks: [0, 2, 4, 6, 8], label: words.step }, { range: [3.3, -0.75], ticks: [] });
    plot.legend(holder, [bound, goldstein, limit]);
    const [handle, putHandle] = top.handle();
    const curve = top.line(alphas.map((alpha) => [alpha, line.value(alpha)]), { color: BLUE, linewidth: 2 });
    const ray = (share, look) => top.line([[0, h0], [LONGEST, tangent(share, LONGEST)]], look);

    function slopeMark(alpha) {
      const [h, slope] = himmelblau(alpha);
      const reach = 1 / Math.hypot(2.5, slope / 20);
      return top.line([-reach, reach].map((step) => [alpha + step, h + slope * step]), limit);
    }

    function draw({ first, c1, c }, { accepted, limits, trials }) {
      const last = trials.at(-1);
      top.show(
        curve, ray(c1, bound), ray(c, goldstein), ray(1 - c, goldstein), limits.map(slopeMark),
        trials.map((trial, i) => [
          top.mark([trial.alpha, trial.h], { color: "black", marker: "o", face: trial === last ? "black" : "white" }),
          top.label([trial.alpha, trial.h], i + 1, [8, -11], "start")]));
      rows.show(
        accepted.map((runs, row) => [
          rows.label([0, row], rowNames[row], [5, -8], "start"),
          runs.map((run) => rows.line(run.map((alpha) => [alpha, row]), { color: [BLACK, GREY, RED, GREEN][row], linewidth: 7 }))]),
        last ? rowNames.map((_, row) => rows.line([[last.alpha, row - 0.25], [last.alpha, row + 0.25]], { color: "black", linewidth: 1.5 })) : []);
      putHandle([first, Math.min(line.value(first), 190)]);
      if (!last) return words.refused;
      const ratio = -line.slope(last.alpha) / slope0;
      return Explorers.fill(words.report, { k: trials.length, a: last.alpha.toFixed(2), b: (ratio < 0 ? "" : "+") + ratio.toFixed(3) });
    }

    return { draw, handle, valueUnder: (event) => top.under(event)[0] };
  }

  Explorers.pictures.acceptable_steps = { dragged: "first", numbers, stage };
})();
