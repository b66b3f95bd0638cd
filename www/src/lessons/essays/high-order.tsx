import { equation, tex } from "../../components/formulas.tsx";
import { formatCount } from "../../components/numbers.tsx";
import { range } from "../../inside/data.ts";
import { Adjustable, Scan } from "../charts.tsx";
import { Factorisation } from "../figures/Factorisation.tsx";
import { Term } from "../glossary.tsx";
import { Exercise, Figure, type Lesson, Live, Steps } from "../parts.tsx";
import { KNOWN, TotalError } from "./errors.tsx";

const ACCURATE = `${KNOWN}&local=harmonic&tolerance=1e-12`;
const POINT = "mesh=grid&levels=3&smoother=jacobi";
const FEW_CELLS = `${KNOWN}&levels=2&tolerance=1e-12`;

export const DEGREES = [1, 2, 3, 5, 7, 11, 15];
export const DEGREE_AXIS = { label: "Degree p", integer: true, min: 0 };

function Unknowns({ of }: { of: string }) {
  return <Live of={of} show={({ unknowns }) => formatCount(unknowns)} />;
}

export const highOrder: Lesson = {
  title: "High order",
  lead: "Polynomials of high degree buy accuracy cheaply, and can be applied cheaply too. The trouble turns up somewhere else.",
  body: (
    <>
      <p>
        There are two ways to lower the <Term of="discretisation error" />: smaller cells, or polynomials of a higher{" "}
        <Term of="degree" /> {tex`p`} on each. If the solution is smooth, the error in {tex`L^2`} falls like{" "}
        {tex`h^{p+1}`}. Halving the cells gains a factor of 4 at degree 1, and a factor of 32 at degree 4, for the same
        fourfold rise in unknowns.
      </p>
      <Figure
        title="Accuracy against unknowns"
        caption={
          <>
            The error for {tex`u_{\text{true}} = \sin 2\pi x\,\sin\pi y`}. Each point along a curve halves the cells. A
            solution with a singularity, as at a re-entrant corner, is less generous: there the mesh must be graded
            before high order pays in full.
          </>
        }
        predict={{
          question: (
            <>
              Degree 1 needs <Unknowns of={`${ACCURATE}&degree=1&levels=7`} /> unknowns to bring the error down to{" "}
              {tex`10^{-4}`}. How many does degree 4 need?
            </>
          ),
          options: ["About 4,000", "About 1,000", "About 200"],
          answer: 2,
          because: (
            <>
              With <Unknowns of={`${ACCURATE}&degree=4&levels=2`} /> unknowns its error is{" "}
              <TotalError of={`${ACCURATE}&degree=4&levels=2`} />. And the more digits you want, the wider the gap.
            </>
          ),
        }}
      >
        <Adjustable link={ACCURATE}>
          {(settings) => (
            <Scan
              settings={settings}
              over="levels"
              values={[range(2, 7), range(2, 6), range(1, 5), range(1, 3)]}
              curves={[1, 2, 4, 8].map((degree) => [`p = ${degree}`, `degree=${degree}`])}
              point={({ unknowns, l2Error = 0 }) => [unknowns, l2Error]}
              x={{ label: "Unknowns", log: true }}
              y={{ label: "Error in L²", log: true }}
              rule={[1e-4, "10⁻⁴"]}
            />
          )}
        </Adjustable>
      </Figure>
      <h2>Never form the matrix</h2>
      <p>
        There is a catch. In {tex`d`} dimensions a cell has {tex`(p+1)^d`} nodes, and each is coupled to all the others.
        At degree 15 in three dimensions that makes 4,096 nodes and nearly 17 million matrix entries, for one cell.
      </p>
      <p>
        But an iterative solver never needs the entries. It needs the product {tex`Au`}, which is a set of integrals:
        evaluate the gradient of {tex`u`} at the cell’s quadrature points, of which there are as many as nodes, weight
        it, and sum it back to the nodes. That is the <Term of="matrix-free" /> way. What makes it cheap is that each
        basis function is a product {tex`\varphi_i(x)\,\varphi_j(y)`} of one-dimensional ones, and the points{" "}
        {tex`(x_a, y_b)`} form a lattice too. The double sum over the nodal values {tex`u_{ij}`} comes apart:
        {equation`u(x_a, y_b) = \sum_j \varphi_j(y_b) \Bigl(\sum_i \varphi_i(x_a)\,u_{ij}\Bigr).`}
        The inner sum does not depend on {tex`b`}, and is computed once for a whole column of points. This is{" "}
        <Term of="sum factorisation" />.
      </p>
      <Figure
        title="One direction at a time"
        caption="The dots are a cell’s nodes. The lines show which numbers go into the ringed value; point at another to move the ring. Done all at once, each value needs the whole cell. Done in two passes, it needs one row, and then one column of the first pass’s results."
      >
        <Factorisation />
      </Figure>
      <p>
        The work for a cell falls from the order of {tex`p^{2d}`} to that of {tex`p^{d+1}`}. For each node, it grows
        only linearly with the degree.
      </p>
      <Figure
        title="The price of a product"
        caption="The solver’s own count of additions and multiplications, which includes working out the cell’s geometry afresh each time. At low degree a stored matrix needs less arithmetic, though it must also be fetched from memory."
      >
        <Adjustable link="dim=3&preconditioner=none&max-iterations=1" knobs={[{ key: "dim", options: [2, 3] }]}>
          {({ dim = 2, ...settings }) => (
            <Scan
              settings={{ dim, ...settings }}
              over="degree"
              values={DEGREES}
              curves={[["sum factorisation", ""]]}
              point={({ operations }, degree) => [degree, operations / (2 * (degree + 1)) ** dim]}
              more={() => [
                {
                  label: "a matrix for each cell",
                  colour: 1,
                  points: DEGREES.map((degree) => [degree, 2 * (degree + 1) ** dim]),
                },
              ]}
              x={DEGREE_AXIS}
              y={{ label: "Operations for each node of a cell", log: true }}
            />
          )}
        </Adjustable>
      </Figure>
      <h2>And the smoother?</h2>
      <p>
        So the products are cheap. What about the number of steps? We keep the V-cycle as it was, with the same degree
        on every mesh, and let <Term of="GMRES" />, a cousin of CG, combine the cycles.
      </p>
      <Figure
        title="Point smoothers against the degree"
        caption="GMRES steps on 8&nbsp;×&nbsp;8 cells. Jacobi is given a damping that suits each degree. Chebyshev’s smoother is here three Jacobi sweeps with well-chosen weights: it does better, and fades too."
        predict={{
          question: (
            <>
              At degree 1, V-cycles with a Jacobi smoother take <Steps of={`${POINT}&degree=1`} /> steps, and refining
              the mesh hardly changes that. What does raising the degree to 15 do?
            </>
          ),
          options: ["Fewer steps", "About the same", "Several times as many"],
          answer: 2,
          because: (
            <>
              It takes <Steps of={`${POINT}&degree=15`} />. Multigrid is indifferent to {tex`h`}, but not to {tex`p`}.
            </>
          ),
        }}
      >
        <Adjustable link="mesh=grid&levels=3">
          {(settings) => (
            <Scan
              settings={settings}
              over="degree"
              values={DEGREES}
              curves={[
                ["Jacobi", "smoother=jacobi"],
                ["Chebyshev", "smoother=chebyshev&smoothing-steps=3"],
              ]}
              x={DEGREE_AXIS}
            />
          )}
        </Adjustable>
      </Figure>
      <p>
        The reason lies in the nodes. They are the Gauss–Lobatto points of Figure 5.2, which keep interpolation stable
        by crowding towards the edges of a cell, where their spacing is of order {tex`h/p^2`}, against {tex`h/p`} in the
        middle. Along an edge, then, a node’s neighbours are far closer in one direction than in the other, and the
        diagonal of {tex`A`} is set by the close ones. An error that oscillates only in the other direction has a small
        residual for that diagonal, so a <Term of="point smoother" /> barely moves it. Yet it is too rough for the
        coarse mesh. It falls between the two.
      </p>
      <p>The cure is a smoother that looks at more than one node at a time.</p>
      <Exercise
        link={`${FEW_CELLS}&degree=2`}
        answer={
          <>
            The errors at degrees 2, 4 and 6 are <TotalError of={`${FEW_CELLS}&degree=2`} />,{" "}
            <TotalError of={`${FEW_CELLS}&degree=4`} /> and <TotalError of={`${FEW_CELLS}&degree=6`} />. Each degree
            gains a digit or more, so degree 6 is enough, with <Unknowns of={`${FEW_CELLS}&degree=6`} /> unknowns. At
            degree 2 it takes 128&nbsp;×&nbsp;128 cells, and 65,025. The lab’s counts are a little higher, since they
            include the nodes on the boundary.
          </>
        }
      >
        The lab will solve the same problem on 4&nbsp;×&nbsp;4 cells. Bring the error in {tex`L^2`} below {tex`10^{-6}`}
        , once by raising the Degree and once by raising the Levels. How large is the problem each way?
      </Exercise>
    </>
  ),
};
