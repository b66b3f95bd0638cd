import { equation, tex } from "../../components/formulas.tsx";
import { Adjustable } from "../charts.tsx";
import { Modes, Sketchpad, Stall } from "../figures/waves.tsx";
import { Term } from "../glossary.tsx";
import { Exercise, Figure, type Lesson, Steps } from "../parts.tsx";

const JACOBI = "mesh=grid&levels=5&degree=1&smoother=jacobi&omega=0.8";
const ALONE = "mesh=grid&degree=1&rhs=1&solver=richardson&preconditioner=diagonal&tolerance=1e-2&max-iterations=1000";

export const smoothing: Lesson = {
  title: "Why simple iterations stall",
  lead: "The simplest solver starts well and then all but stops. What it leaves behind is the key to everything that follows.",
  body: (
    <>
      <p>
        Heat a square plate from within and hold its edge at zero. Its steady temperature {tex`u`} obeys
        {equation`-\nabla\cdot(\mu\nabla u) = f,`}
        where {tex`f`} is the heating and {tex`\mu`} the conductivity, which is 1 until we say otherwise. Cut the plate
        into 32&nbsp;×&nbsp;32 cells, and <Term of="finite elements" /> turn this into a linear system {tex`Au = b`}, in
        which {tex`u`} now stands for the values at the 961 inner vertices, or <Term of="node">nodes</Term>. Each
        equation says something modest: the value here is the average of its eight neighbours, plus a little for the
        heating.
      </p>
      <p>
        That suggests a way to solve it. Guess; then move every value towards what its own equation asks for; and
        repeat. This is <Term of="Jacobi">Jacobi’s iteration</Term>,{equation`u \leftarrow u + \omega D^{-1}(b - Au),`}
        in which {tex`D`} is the diagonal of {tex`A`}, and the <Term of="damping" /> {tex`\omega`} says how much of the
        way to go. We take {tex`\omega = 0.8`}. One such pass over the nodes is a <Term of="sweep" />.
      </p>
      <p>
        To see what a sweep does, watch the error {tex`e = u^* - u`}, the distance from our current guess {tex`u`} to
        the system’s exact solution {tex`u^*`}. A solver cannot know it. It has only the <Term of="residual" />{" "}
        {tex`r = b - Au = Ae`}. But we can cheat: choose an error, hand the solver its residual, and look. We measure
        what is left in the <Term of="energy norm" /> {tex`\norm{e}_A = \sqrt{e\T A e}`}, which judges an error by its
        slopes and is the natural yardstick for this equation.
      </p>
      <Figure
        title="Fast, then slow"
        caption="A random error under Jacobi’s iteration. Red is positive and blue negative. As the error fades, its picture is magnified by the factor in the corner."
        predict={{
          question:
            "From a random start, five sweeps cut the error to about a tenth. How many more will cut it to a hundredth?",
          options: ["Five more", "About ten more", "About fifty more"],
          answer: 2,
          because: "The iteration slows to a crawl. Look at what is left of the error as it does.",
        }}
      >
        <Adjustable link={JACOBI}>{(settings) => <Stall settings={settings} />}</Adjustable>
      </Figure>
      <h2>One wave at a time</h2>
      <p>
        A sweep acts on the error as {tex`e \leftarrow (I - \omega D^{-1}A)\,e`}; the right-hand side has dropped out.
        On this mesh the eigenvectors of that matrix are sine waves, the <Term of="mode">modes</Term>{" "}
        {tex`\sin k\pi x\,\sin l\pi y`} with {tex`k`} half-waves across and {tex`l`} up, each from 1 to 31. Every error
        is a sum of them, and a sweep multiplies each by its own factor {tex`1 - \omega\lambda_{kl}`}. The{" "}
        {tex`\lambda_{kl}`} are the eigenvalues of {tex`D^{-1}A`},
        {equation`\lambda_{kl} = 1 - \tfrac14\,(c_k + c_l + 2\,c_k c_l),`}
        with {tex`c_k = \cos k\pi h`}, and {tex`h = 1/32`} is the width of a cell.
      </p>
      <Figure
        title="What one sweep leaves of each mode"
        caption={
          <>
            Each point is measured, by giving the solver that mode as its error. It agrees with{" "}
            {tex`|1 - \omega\lambda_{kl}|`}. Try to find an {tex`\omega`} that brings the left end down.
          </>
        }
        predict={{
          question: "Which waves does a sweep leave almost untouched?",
          options: ["The long ones", "The short ones", "Those in between"],
          answer: 0,
          because:
            "On a long wave each value is already very nearly the average of its neighbours. The error is large, but the residual is tiny, and the residual is all that a sweep acts on.",
        }}
      >
        <Adjustable link={JACOBI} knobs={[{ key: "omega", range: [0.1, 1.5, 0.05] }]}>
          {(settings) => (
            <Modes
              settings={settings}
              label="Share left"
              curves={[
                ["one half-wave up", ["smooth"], () => 1],
                ["as many up as across", ["smooth"], (k) => k],
              ]}
            />
          )}
        </Adjustable>
      </Figure>
      <p>
        For the longest wave {tex`\lambda_{11} \approx \tfrac34\pi^2h^2`}, and a sweep leaves 99.4% of it: about 400
        sweeps to gain one digit. Halve {tex`h`} and it takes four times as many. A larger {tex`\omega`} is no way out,
        because the largest {tex`\lambda`} is close to {tex`\tfrac32`}, and a little beyond {tex`\omega = \tfrac43`}{" "}
        some short waves begin to grow.
      </p>
      <p>
        Now read the same figure from the right. Call a mode <em>short</em> if {tex`k`} or {tex`l`} is 16 or more, which
        takes in three quarters of them. For all of those {tex`\lambda`} lies between {tex`\tfrac34`} and{" "}
        {tex`\tfrac32`}, so with {tex`\omega = 0.8`} one sweep leaves at most 40%. That bound does not depend on{" "}
        {tex`h`} at all. Jacobi’s iteration is a poor solver, and an excellent <Term of="smoother" />.
      </p>
      <Figure
        title="Smooth an error of your own"
        caption="Draw on the first picture. The two maps show how much of each mode the error holds, yellow for much and purple for little, with the long waves inside the box. Click a map to choose a single mode. Whatever you start from, a few sweeps empty all but the box."
      >
        <Adjustable link={JACOBI}>{(settings) => <Sketchpad settings={settings} />}</Adjustable>
      </Figure>
      <p>
        It is the error that becomes smooth, and not the solution, which may be as rough as it likes. And a smooth
        function does not need 961 numbers to describe it. That is the opening that the next lesson takes.
      </p>
      <Exercise
        link={`${ALONE}&levels=3`}
        answer={
          <>
            The counts are <Steps of={`${ALONE}&levels=3`} />, <Steps of={`${ALONE}&levels=4`} /> and{" "}
            <Steps of={`${ALONE}&levels=5`} />: four times as many for each halving of {tex`h`}, and every sweep costs
            four times as much as well. After the first few steps the error is the longest wave and little else.
          </>
        }
      >
        The lab will run undamped Jacobi on 8&nbsp;×&nbsp;8 cells, until the residual has fallen a hundredfold. Note the
        number of iterations, which is the lab’s word for a solver’s steps. Each further level halves {tex`h`}: predict
        the counts for Levels 4 and 5, then move the slider. Switch the picture to Error, and see which mode holds
        things up.
      </Exercise>
    </>
  ),
};
