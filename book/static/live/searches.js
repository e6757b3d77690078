// The line searches of cglab/nonlinear/searches.py and bracket.py, for a smooth h that is bounded below.
"use strict";

Explorers.searches = (() => {
  const [MAX_TRIALS, GENTLE, LEAST_GROWTH, WIDE, TOO_WIDE] = [60, 3, 1.1, 10, 1e3];
  const [CUBIC_MARGIN, PARABOLA_MARGIN] = [0.001, 0.05];
  const [SHORT, LONG, ACCEPTED] = ["short", "long", "accepted"];

  // A trial is {alpha, h}, and has `slope` only if the search asked for it.
  // Fit a cubic or a parabola to two trials. Return its minimum: 0 at lo, 1 at hi.
  function modelMinimum(lo, hi) {
    const fall = -lo.slope * (hi.alpha - lo.alpha);
    if (!(fall > 0)) return NaN;
    const [h, s] = [(hi.h - lo.h) / fall, hi.slope / -lo.slope];
    if (Number.isNaN(s)) return h > -1 ? 0.5 / (h + 1) : NaN;
    const [square, cube] = [3 * h + 2 - s, s - 1 - 2 * h];
    const root = square + Math.sqrt(square * square + 3 * cube);
    return root > 0 ? 1 / root : NaN;
  }

  const stride = (count) => 10 ** (2 ** Math.min(Math.max(count - 2, 0), 6));

  // Extrapolate to where the slope would be zero.
  function beyond(before, lo, count) {
    const furthest = lo.alpha * stride(count);
    if (lo.slope === undefined) return count < GENTLE ? 2 * lo.alpha : furthest;
    const rise = lo.slope - before.slope;
    const guess = rise > 0 ? lo.alpha - (lo.alpha - before.alpha) * (lo.slope / rise) : Infinity;
    return Math.min(Math.max(guess, (count < GENTLE ? LEAST_GROWTH : 2) * lo.alpha), furthest);
  }

  // Interpolate, but bisect if two trials have not halved the bracket.
  function between(lo, hi, count, widths) {
    const [a, b, t] = [lo.alpha, hi.alpha, modelMinimum(lo, hi)];
    widths.push(b - a);
    if (a === 0 && count > GENTLE) return b / stride(count);
    if (!(t > 0 && t < 1) || b - a > widths.at(-3) / 2 || (a > 0 && TOO_WIDE * a < b)) {
      return a > 0 && WIDE * a < b ? Math.sqrt(a) * Math.sqrt(b) : a + (b - a) / 2;
    }
    const margin = hi.slope === undefined ? PARABOLA_MARGIN : CUBIC_MARGIN;
    return a + Math.min(Math.max(t, margin), 1 - margin) * (b - a);
  }

  // Return every trial in order. The last is the accepted one.
  function search(line, alpha, judge) {
    const [trials, widths] = [[], [Infinity, Infinity]];
    let [lo, hi] = [{ alpha: 0, h: line.h0, slope: line.slope0 }, null];
    for (let count = 0; count < MAX_TRIALS; count++) {
      const [trial, before] = [{ alpha, h: line.value(alpha) }, lo];
      trials.push(trial);
      const verdict = judge(trial);
      if (verdict === ACCEPTED) return trials;
      if (verdict === SHORT) lo = trial;
      else hi = trial;
      alpha = hi ? between(lo, hi, count, widths) : beyond(before, lo, count);
    }
    throw new Error(`no acceptable step was found in ${MAX_TRIALS} trials`);
  }

  const wolfe = (strong) => (line, first, { c1, c2 }) => search(line, first, (trial) => {
    if (trial.h > line.h0 + c1 * trial.alpha * line.slope0) return LONG;
    trial.slope = line.slope(trial.alpha);
    if (trial.slope < c2 * line.slope0) return SHORT;
    return strong && trial.slope > -c2 * line.slope0 ? LONG : ACCEPTED;
  });

  const goldstein = (line, first, { c }) => search(line, first, ({ alpha, h }) => {
    if (h - line.h0 > c * alpha * line.slope0) return LONG;
    return h - line.h0 < (1 - c) * alpha * line.slope0 ? SHORT : ACCEPTED;
  });

  return { "strong Wolfe": wolfe(true), "weak Wolfe": wolfe(false), Goldstein: goldstein };
})();
