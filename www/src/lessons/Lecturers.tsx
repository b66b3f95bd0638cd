import type { ComponentChildren } from "preact";
import { tex } from "../components/formulas.tsx";
import { linkTo } from "../state.ts";

/** The minutes it takes, its name, the figures to show, and what to do with them. */
const PLAN: [number, string, string[], ComponentChildren][] = [
  [
    4,
    "The stall",
    ["1.1"],
    <>
      Write {tex`Au = b`} and Jacobi’s step on the board. Take a vote on the prediction, then ask what the first picture
      has that the last has lost.
    </>,
  ],
  [
    6,
    "Smoothing",
    ["1.2", "1.3"],
    <>
      Derive the factor {tex`1 - \omega\lambda`}. Let the room call out values of {tex`\omega`} to rescue the long
      waves: none does. Have a student draw their initial, and smooth it.
    </>,
  ],
  [
    8,
    "The coarse grid",
    ["2.1", "2.3"],
    <>
      Slide {tex`k`} from 1 to 15 and stop at 8. Two methods that each fail make one that works: this is the centre of
      the lecture, so leave time for it.
    </>,
  ],
  [
    8,
    "The V-cycle",
    ["3.1", "3.2", "3.3"],
    <>
      Step through the V once, naming each picture. Vote on the number of steps, then sum the geometric series on the
      board before showing the cost.
    </>,
  ],
  [
    4,
    "When to stop",
    ["4.1"],
    <>Move the Step slider until the picture stops changing, and ask what the remaining steps buy.</>,
  ],
  [
    5,
    "High order and patches",
    ["5.4", "6.2", "6.3"],
    <>
      Point smoothers fade as the degree grows. Solving on overlapping patches mends that, if the patches can be solved
      cheaply.
    </>,
  ],
  [
    6,
    "The V within the V",
    ["7.1"],
    <>
      Choose the first smoothing step and press Step in until the second V opens. Ask the room to name its steps: they
      already know them.
    </>,
  ],
  [
    4,
    "Break it",
    ["8.4"],
    <>
      Take the vote, then ask where they would set {tex`\omega`} for a mesh they had not seen. End by setting the
      exercises of lessons 2 and 3.
    </>,
  ],
];

const MISTAKES: [string, ComponentChildren, string][] = [
  [
    "“The smoother makes the solution smooth.”",
    "It makes the error smooth. The solution may be as rough as it likes.",
    "1.3",
  ],
  [
    "“The coarse grid solves a cheaper version of the problem.”",
    "It solves for the error, from the residual, and only helps with error that it can represent.",
    "2.1",
  ],
  [
    "“A small residual means a small error.”",
    "A long wave has a far smaller residual than a short one of the same height.",
    "4.2",
  ],
  ["“Fewer steps is faster.”", "Count the work in a step too.", "7.3"],
];

function ToFigure({ number }: { number: string }) {
  const [lesson, figure] = number.split(".");
  return <a href={linkTo({ view: "lessons", lesson, figure }, {})}>Figure&nbsp;{number}</a>;
}

export function Lecturers() {
  const startOf = (index: number) => PLAN.slice(0, index).reduce((sum, [minutes]) => sum + minutes, 0);
  return (
    <>
      <p>
        The plan is for students who have met matrices, eigenvalues and one discretisation of Poisson’s equation. Each
        link opens one figure by itself, behind its prediction where it has one: let the room vote before you click. The
        Back button returns here.
      </p>
      <h2>The plan</h2>
      <ol class="plan">
        {PLAN.map(([minutes, name, figures, advice], index) => (
          <li key={name}>
            <span class="minutes">
              {startOf(index)}–{startOf(index) + minutes} min
            </span>
            <div>
              <strong>{name}.</strong> {advice}
              <div class="row">
                {figures.map((number) => (
                  <ToFigure key={number} number={number} />
                ))}
              </div>
            </div>
          </li>
        ))}
      </ol>
      <p>
        For a first course, drop high order and the V within the V, and spend those minutes on the board; to break
        something, push {tex`\omega`} to 1.5 in <ToFigure number="1.2" />. For a second lecture, lessons 5 to 9 follow
        one another, and the <a href={linkTo({ view: "gallery" }, {})}>gallery</a> has cases to discuss.
      </p>
      <h2>What students tend to believe</h2>
      <dl class="glossary">
        {MISTAKES.map(([belief, reply, number]) => (
          <div key={belief}>
            <dt>{belief}</dt>
            <dd>
              {reply} <ToFigure number={number} />
            </dd>
          </div>
        ))}
      </dl>
      <h2>In the room</h2>
      <ul>
        <li>
          The projector button at the top right enlarges the type and the figures, and stays on as you follow links.
        </li>
        <li>Open the site once beforehand and leave it for a few seconds. From then on it works without a network.</li>
        <li>
          Everything runs on the reader’s own device, phones included. There are no accounts, and nothing is sent
          anywhere.
        </li>
        <li>
          In the lab the link holds every setting, and one seed gives everyone the same mesh. A link is a complete
          homework question, and a complete answer.
        </li>
        <li>
          To put a figure in your own course page, click its number to show it alone, then “Copy embed code” at the top
          right. For the lab, adding <code>controls=degree,omega</code> to the link leaves only those controls.
        </li>
      </ul>
    </>
  );
}
