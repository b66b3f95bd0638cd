// The terms that the lessons use, each behind its first mention and all on one page.

import type { ComponentChildren } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { tex } from "../components/formulas.tsx";
import { capitalise } from "../settings/words.ts";
import { ToLesson } from "./parts.tsx";

/** For each term, the lesson that explains it and its meaning. */
const TERMS = {
  "algebraic error": [
    4,
    <>The distance from the current iterate to the exact solution of the linear system. More steps remove it.</>,
  ],
  aliasing: [
    2,
    <>
      On a mesh too coarse for it, a short wave takes the same values at the nodes as a long one, and is mistaken for
      it.
    </>,
  ],
  anisotropy: [
    8,
    <>
      Much stronger coupling in one direction than in another, as in long thin cells. An error can then be rough in the
      weak direction at little cost in energy.
    </>,
  ],
  "Cartesian smoother": [
    7,
    <>
      A local smoother that solves the undistorted box exactly, and rescales the result by the true diagonal. It is
      symmetric only on that box.
    </>,
  ],
  CG: [
    9,
    <>
      Conjugate gradients. For a symmetric positive definite matrix and preconditioner, it finds the combination of all
      its steps so far with the least error in the energy norm, while storing only a few vectors.
    </>,
  ],
  Chebyshev: [
    5,
    <>
      A point smoother made of several Jacobi sweeps, whose weights are chosen together so as to damp the upper part of
      the spectrum as a whole.
    </>,
  ],
  "coarse correction": [
    2,
    <>
      Restricting the residual to a smaller space, solving there for the error, and adding the result to the iterate.
    </>,
  ],
  colour: [
    6,
    <>
      A set of patches no two of which share a cell. They do not affect one another, so they can be solved at the same
      time.
    </>,
  ],
  "condition number": [
    9,
    <>
      {tex`\kappa`}, the ratio of a matrix’s largest eigenvalue to its smallest. With that of the preconditioned matrix,
      CG’s steps grow at worst like {tex`\sqrt\kappa`}.
    </>,
  ],
  damping: [
    1,
    <>
      The factor {tex`\omega`} by which a smoother’s correction is multiplied. A small one is slow; too large a one
      makes some errors grow.
    </>,
  ],
  degree: [
    5,
    <>
      {tex`p`}, the degree of the polynomials on a cell, in each direction. A cell has {tex`(p+1)^d`} nodes in {tex`d`}{" "}
      dimensions.
    </>,
  ],
  "discretisation error": [
    4,
    <>
      The distance from the exact solution of the linear system to that of the differential equation. Only a finer mesh
      or a higher degree reduces it.
    </>,
  ],
  distortion: [
    8,
    <>{tex`\delta`}: each vertex is moved in a random direction by this fraction of its shortest edge.</>,
  ],
  "energy norm": [
    1,
    <>
      {tex`\norm{e}_A = \sqrt{e\T A e}`}, the root of the integral of {tex`\mu\,|\nabla e|^2`}. It measures an error by
      its slopes rather than its height.
    </>,
  ],
  "fast diagonalisation": [
    6,
    <>
      An exact solver for a box with constant {tex`\mu`}: change to the eigenvectors of the one-dimensional problem
      along each axis, divide by the sums of the eigenvalues, and change back.
    </>,
  ],
  "finite elements": [
    1,
    <>
      A way to approximate a differential equation: cut the domain into cells, and seek a continuous function that is a
      polynomial on each. Its values at the nodes are the unknowns.
    </>,
  ],
  "flexible CG": [
    9,
    <>
      CG that makes each direction orthogonal to the last in the energy inner product explicitly, instead of trusting
      the preconditioner’s symmetry to do it.
    </>,
  ],
  GMRES: [
    9,
    <>
      The generalised minimal residual method. It finds the combination of all its steps so far with the least residual,
      for any preconditioner, at the price of storing them all.
    </>,
  ],
  "harmonic smoother": [
    7,
    <>
      A local smoother that is Jacobi in a basis of cell modes and of least-energy extensions from edges and corners. It
      is symmetric, and works on any patch.
    </>,
  ],
  Jacobi: [
    1,
    <>
      The iteration that divides each node’s residual by the matrix’s diagonal entry there, and adds a multiple of that
      to the node’s value.
    </>,
  ],
  jump: [8, <>A sudden change of the coefficient {tex`\mu`} from one cell to the next, as between two materials.</>],
  "Kershaw mesh": [
    8,
    <>
      A standard hard case: a square cut into layers that are squeezed and sheared, the more so the smaller{" "}
      {tex`\varepsilon`} is.
    </>,
  ],
  "Krylov method": [
    9,
    <>
      An iteration, such as CG or GMRES, that takes the best combination of all the corrections so far instead of just
      adding the latest.
    </>,
  ],
  level: [
    3,
    <>
      One mesh, or one degree, of a hierarchy. Level 1 is the coarsest mesh, and each further level halves every edge.
    </>,
  ],
  "local smoother": [7, <>The smoother of the V-cycle inside a patch: Jacobi, Cartesian or harmonic.</>],
  "matrix-free": [
    5,
    <>Applying a matrix to a vector by computing the integrals that define it, without ever storing its entries.</>,
  ],
  mode: [
    1,
    <>
      One of the waves {tex`\sin k\pi x\,\sin l\pi y`}, with {tex`k`} half-waves across the square and {tex`l`} up it.
      Any error on a grid is a sum of them.
    </>,
  ],
  node: [
    1,
    <>
      A point at which the solution’s value is stored. At degree 1 the nodes are the vertices; at degree {tex`p`} a cell
      has {tex`p + 1`} along each side. Those not on the boundary are the unknowns.
    </>,
  ],
  "p-multigrid": [7, <>Multigrid whose coarser levels are lower polynomial degrees on the same cells.</>],
  "point smoother": [
    5,
    <>
      A smoother that corrects each node from its own residual alone, such as Jacobi, or Chebyshev’s sequence of Jacobi
      steps with varying weights.
    </>,
  ],
  preconditioner: [
    3,
    <>
      A cheap approximation {tex`B`} to {tex`A^{-1}`}, which turns a residual into a guess at the error. Here it is
      usually one V-cycle.
    </>,
  ],
  prolongation: [
    2,
    <>
      {tex`P`}, which writes a function of the coarse space as a function of the fine one. It is interpolation, and
      loses nothing.
    </>,
  ],
  residual: [
    1,
    <>
      {tex`r = b - Au`}: by how much the iterate fails each equation. It equals {tex`Ae`}, and unlike the error {tex`e`}{" "}
      it can be computed.
    </>,
  ],
  restriction: [
    2,
    <>
      {tex`P\T`}, which gathers a fine residual into a coarse one by weighted sums. It is the transpose of prolongation.
    </>,
  ],
  "Richardson iteration": [
    3,
    <>Applying a preconditioner again and again, {tex`u \leftarrow u + B(b - Au)`}, with nothing to speed it up.</>,
  ],
  "Ritz values": [
    9,
    <>
      The estimates of the preconditioned matrix’s eigenvalues that CG’s coefficients hold: one more with each step, and
      always between the true ends of the spectrum.
    </>,
  ],
  smoother: [
    1,
    <>A cheap iteration that quickly removes the part of the error that the next coarser level cannot represent.</>,
  ],
  "sum factorisation": [
    5,
    <>
      Evaluating a polynomial on a cell one direction at a time, which takes about {tex`p^{d+1}`} operations instead of{" "}
      {tex`p^{2d}`}.
    </>,
  ],
  sweep: [1, <>One pass of a smoother over all the nodes, or all the patches, of a level.</>],
  "V-cycle": [
    3,
    <>Smooth, restrict, do the same on the coarser level, prolong, smooth. The levels that it visits trace a V.</>,
  ],
  "vertex patch": [
    6,
    <>The cells that meet at one vertex. Its unknowns are the nodes inside it, without those on its rim.</>,
  ],
  work: [
    3,
    <>
      The additions and multiplications that the solver counts, in units of one product of the finest matrix with a
      vector. It is not time: memory traffic is left out.
    </>,
  ],
} satisfies Record<string, [number, ComponentChildren]>;

/** Room between a definition and the edge of the window, in pixels. */
const MARGIN = 8;

/** A term whose meaning opens on a click. */
export function Term({ of, children = of }: { of: keyof typeof TERMS; children?: ComponentChildren }) {
  const [id, word, card] = [useId(), useRef<HTMLButtonElement>(null), useRef<HTMLSpanElement>(null)];
  const [at, place] = useState<{ left: string; top: string; translate: string }>();
  function toggle({ newState }: ToggleEvent) {
    if (newState !== "open" || !word.current || !card.current) return place(undefined);
    const { left, top, bottom } = word.current.getBoundingClientRect();
    const room = document.documentElement.clientWidth - card.current.offsetWidth - MARGIN;
    const above = bottom > innerHeight / 2;
    place({
      left: `${Math.max(MARGIN, Math.min(left, room))}px`,
      top: `${(above ? top : bottom) + scrollY}px`,
      translate: above ? "0 -100%" : "none",
    });
  }
  return (
    <>
      <button ref={word} type="button" class="term" popovertarget={id}>
        {children}
      </button>
      <span ref={card} id={id} popover="auto" class="meaning" style={at ?? { opacity: 0 }} onToggle={toggle}>
        {at && (
          <>
            <strong>{capitalise(of)}.</strong> {TERMS[of][1]}
          </>
        )}
      </span>
    </>
  );
}

export function Glossary() {
  return (
    <dl class="glossary">
      {Object.entries(TERMS).map(([term, [lesson, meaning]]) => (
        <div key={term}>
          <dt>{term.startsWith("p-") ? term : capitalise(term)}</dt>
          <dd>
            {meaning} <ToLesson number={lesson}>Lesson&nbsp;{lesson}</ToLesson>
          </dd>
        </div>
      ))}
    </dl>
  );
}
