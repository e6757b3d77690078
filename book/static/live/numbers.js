// Quadratics x'Ax/2 in two variables, and the methods of cglab.linear on them. So b = 0 and r = Ax.
"use strict";

Explorers.numbers = (() => {
  const dot = (u, v) => u[0] * v[0] + u[1] * v[1];
  const add = (u, alpha, v) => [u[0] + alpha * v[0], u[1] + alpha * v[1]];
  const scaled = (alpha, v) => [alpha * v[0], alpha * v[1]];
  const times = (A, v) => [dot(A[0], v), dot(A[1], v)];
  const aNorm = (A, v) => Math.sqrt(dot(v, times(A, v)));
  const unit = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const degrees = ([x, y]) => (Math.atan2(y, x) * 180) / Math.PI;

  // The matrix with eigenvalues 1 and kappa whose valley runs at the given angle.
  function stretched(kappa, angle) {
    const [u, v] = [unit(angle), unit(angle + 90)];
    return [0, 1].map((i) => add(scaled(u[i], u), kappa * v[i], v));
  }

  // Eight level curves of that matrix. The fifth has the given A-norm.
  function contours(kappa, angle, norm) {
    const root = stretched(kappa ** -0.5, angle);
    const curve = Array.from({ length: 121 }, (_, i) => times(root, unit(3 * i)));
    return [1, 2, 3, 4, 5, 6, 7, 8].map((size) => curve.map((point) => scaled((norm * size) / 5, point)));
  }

  // Minimise exactly along direction(k, r) at each step, and return the iterates.
  function exactSteps(A, x, steps, direction) {
    const path = [x];
    for (let k = 0; k < steps; k++) {
      const r = times(A, x);
      const p = direction(k, r);
      const curvature = dot(p, times(A, p));
      if (curvature === 0) break;
      path.push((x = add(x, -dot(r, p) / curvature, p)));
    }
    return path;
  }

  const steepestDescent = (A, x, steps) => exactSteps(A, x, steps, (_, r) => scaled(-1, r));
  const coordinateDescent = (A, x, steps) => exactSteps(A, x, steps, (k) => (k % 2 ? [0, 1] : [1, 0]));

  function cg(A, x, steps) {
    const path = [x];
    let r = times(A, x);
    let [p, rr] = [scaled(-1, r), dot(r, r)];
    while (path.length <= steps && rr !== 0) {
      const Ap = times(A, p);
      const alpha = rr / dot(p, Ap); // (4.12)
      path.push((x = add(x, alpha, p)));
      r = add(r, alpha, Ap);
      const beta = dot(r, r) / rr; // (4.13)
      [p, rr] = [add(scaled(-1, r), beta, p), dot(r, r)];
    }
    return path;
  }

  return { dot, add, scaled, times, aNorm, unit, degrees, stretched, contours, exactSteps, steepestDescent, coordinateDescent, cg };
})();
