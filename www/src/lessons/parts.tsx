// What a lesson is made of, beside its prose.

import type { ComponentChildren, VNode } from "preact";
import { useId, useState } from "preact/hooks";
import type { Settings } from "#wasm";
import { formatCount } from "../components/numbers.tsx";
import { type Traced, useTrace } from "../inside/data.ts";
import { core } from "../solver/core.ts";
import { linkTo, page } from "../state.ts";

export interface Lesson {
  title: string;
  lead: string;
  /** A fragment, with the figures among its own children. */
  body: VNode;
}

interface Prediction {
  question: ComponentChildren;
  options: ComponentChildren[];
  /** The index of the right option. */
  answer: number;
  /** What the figure shows, which is told only once it is open. */
  because: ComponentChildren;
}

interface FigureProps {
  /** Such as "3.1". The lesson's page counts its figures. */
  number?: string;
  title: string;
  caption: ComponentChildren;
  /** The figure stays closed until this is answered. */
  predict?: Prediction;
  /** As wide as the page allows. */
  full?: boolean;
  children: ComponentChildren;
}

/** A reader who comes back to a lesson is not asked again. */
const guesses = new Map<string, number>();
const SKIPPED = -1;

export function Figure({ number = "", title, caption, predict, full, children }: FigureProps) {
  const [guess, setGuess] = useState(guesses.get(number));
  const id = useId();
  function choose(option: number) {
    if (guess !== undefined) return;
    guesses.set(number, option);
    setGuess(option);
  }
  const open = !predict || guess !== undefined;
  const verdict = guess === SKIPPED ? "" : guess === predict?.answer ? "Right. " : "Not quite. ";
  const alone = linkTo({ view: "lessons", lesson: page.value.lesson, figure: number.split(".")[1] }, {});
  return (
    <>
      {predict && (
        <section class={open ? "predict" : "predict closed"} aria-labelledby={id}>
          <span class="eyebrow">Predict</span>
          <p id={id}>{predict.question}</p>
          <div class="row">
            {predict.options.map((option, index) => (
              <button
                key={index}
                type="button"
                class={open && index === predict.answer ? "option right" : "option"}
                aria-pressed={guess === index}
                aria-disabled={open}
                onClick={() => choose(index)}
              >
                {option}
                {open && index === predict.answer && <span class="unseen"> (the right answer)</span>}
              </button>
            ))}
            <button type="button" class="quiet" aria-disabled={open} onClick={() => choose(SKIPPED)}>
              Just show me
            </button>
          </div>
          <p class="because" aria-live="polite">
            {open && (
              <>
                <strong>{verdict}</strong>
                {predict.because}
              </>
            )}
          </p>
        </section>
      )}
      {open && (
        <figure class={full ? "full" : "wide"}>
          {children}
          <figcaption>
            <a href={alone} title="Show this figure alone">
              Figure {number}
            </a>{" "}
            <strong>{title}.</strong> {caption}
          </figcaption>
        </figure>
      )}
    </>
  );
}

/** Settings as a link writes them, which is also how the native tests name them. */
export function read(link: string): Settings {
  const [settings, ignored] = core.readLink(link);
  if (ignored.length > 0) throw new Error(ignored.join("; "));
  return settings;
}

interface LiveProps {
  of: string;
  show(run: Traced): ComponentChildren;
  errors?: boolean;
}

/** A number in the text, from a solve that runs as the page opens. */
export function Live({ of, show, ...watch }: LiveProps) {
  const { value, error, busy } = useTrace(read(of), watch);
  return (
    <span class="live" aria-busy={busy} title={error ?? "Computed just now, in your browser"}>
      {value ? show(value) : error ? "(could not be computed)" : "…"}
    </span>
  );
}

/** The number of steps that a solve takes. */
export function Steps({ of }: { of: string }) {
  const count = ({ outcome, iterations }: Traced) =>
    `${outcome === "converged" ? "" : "more than "}${formatCount(iterations)}`;
  return <Live of={of} show={count} />;
}

export function ToLesson({ number, children }: { number: number; children?: ComponentChildren }) {
  return <a href={linkTo({ view: "lessons", lesson: `${number}` }, {})}>{children ?? `lesson ${number}`}</a>;
}

export function Exercise({
  link,
  answer,
  children,
}: { link: string } & Record<"answer" | "children", ComponentChildren>) {
  const [open, setOpen] = useState(false);
  return (
    <section class="exercise">
      <h2>Exercise</h2>
      <p>{children}</p>
      <a class="button primary" href={linkTo({ view: "lab" }, read(link))}>
        Open it in the lab
      </a>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>What you should find</summary>
        {open && <p>{answer}</p>}
      </details>
    </section>
  );
}
