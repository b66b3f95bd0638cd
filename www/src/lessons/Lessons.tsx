// The course: its contents, a lesson or one figure of it, the glossary, and the page for lecturers.

import { type ComponentChildren, cloneElement, isValidElement, toChildArray, type VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Notice } from "../components/Notice.tsx";
import { Pending } from "../inside/Pending.tsx";
import { ZOOM } from "../inside/starts.ts";
import { DEPTHS, type Position, useStory } from "../inside/story.ts";
import { ZoomMap } from "../inside/ZoomMap.tsx";
import { isOn, linkTo, page } from "../state.ts";
import { LESSONS } from "./essays/index.ts";
import { Glossary } from "./glossary.tsx";
import { Lecturers } from "./Lecturers.tsx";
import { Figure, type Lesson } from "./parts.tsx";
import "../inside/inside.css";
import "./lessons.css";

const to = (lesson?: string | number) => linkTo({ view: "lessons", lesson: lesson?.toString() }, {});

export default function Lessons() {
  const { lesson: name, figure } = page.value;
  const lesson = LESSONS[Number(name) - 1];
  useEffect(() => {
    scrollTo(0, history.state?.scroll ?? 0);
    document.title = `${document.querySelector("h1")?.textContent} · PatchMG`;
    // A screen reader starts on the new page, not on the link that has just gone.
    if (name !== undefined && !isOn("embed")) document.querySelector("h1")?.focus({ preventScroll: true });
  }, [name, figure]);
  // Back from a figure or from the lab returns to the place that was left.
  useEffect(() => {
    const remember = ({ target }: Event) =>
      (target as Element).closest("a") && history.replaceState({ scroll: scrollY }, "");
    addEventListener("click", remember);
    return () => removeEventListener("click", remember);
  }, []);

  if (lesson) return <Essay key={`${name} ${figure}`} lesson={lesson} number={Number(name)} alone={Number(figure)} />;
  if (name === "glossary") {
    return (
      <Page title="Glossary" lead="The words that the lessons use, in the sense in which they use them.">
        <Glossary />
      </Page>
    );
  }
  if (name === "lecturers") {
    return (
      <Page title="For lecturers" lead="Multigrid in 45 minutes, with nothing to install and no slides to prepare.">
        <Lecturers />
      </Page>
    );
  }
  return <Contents missing={name} />;
}

function Page({
  title,
  lead,
  over,
  children,
}: {
  title: string;
  lead: string;
  over?: string;
  children: ComponentChildren;
}) {
  return (
    <article class="essay">
      <header>
        <p class="eyebrow">
          <a href={to()}>Lessons</a>
          {over && ` · ${over}`}
        </p>
        <h1 tabIndex={-1}>{title}</h1>
        <p class="lead">{lead}</p>
      </header>
      {children}
    </article>
  );
}

function Essay({ lesson, number, alone }: { lesson: Lesson; number: number; alone: number }) {
  const figures: VNode[] = [];
  const body = toChildArray(lesson.body.props.children).map((child) => {
    if (!isValidElement(child) || child.type !== Figure) return child;
    figures.push(cloneElement(child, { number: `${number}.${figures.length + 1}` }));
    return figures[figures.length - 1];
  });
  if (figures[alone - 1]) {
    return (
      <article class="essay alone">
        <h1 tabIndex={-1} class={isOn("embed") ? "unseen" : "eyebrow"}>
          <a href={to(number)} tabIndex={isOn("embed") ? -1 : undefined}>
            Lesson {number}: {lesson.title}
          </a>
        </h1>
        {figures[alone - 1]}
      </article>
    );
  }
  const [previous, next] = [LESSONS[number - 2], LESSONS[number]];
  return (
    <Page title={lesson.title} lead={lesson.lead} over={`${number} of ${LESSONS.length}`}>
      {body}
      <nav class="onward" aria-label="Lessons">
        <a href={to(previous && number - 1)}>
          <span class="eyebrow">Back</span>
          {previous?.title ?? "All lessons"}
        </a>
        <a href={next ? to(number + 1) : linkTo({ view: "gallery" }, {})}>
          <span class="eyebrow">Next</span>
          {next?.title ?? "The gallery"}
        </a>
      </nav>
    </Page>
  );
}

/** The parts of the course, by their first lessons. */
const PARTS: Partial<Record<number, string>> = { 1: "Multigrid", 5: "High order", 8: "In practice" };

function Contents({ missing }: { missing?: string }) {
  return (
    <article class="essay">
      <header>
        {missing !== undefined && <Notice>There is no lesson {JSON.stringify(missing.slice(0, 40))}.</Notice>}
        <h1 tabIndex={-1}>Multigrid, from the first sweep</h1>
        <p class="lead">
          Nine short essays, of about ten minutes each. You need to know what a matrix and an eigenvalue are. Every
          curve, field and step count in them is computed as you read, by the same solver that runs in the lab.
        </p>
        <p class="row shortcuts">
          <a class="button primary" href={to(1)}>
            Start with lesson 1
          </a>
          <a class="button" href={to("glossary")}>
            Glossary
          </a>
          <a class="button" href={to("lecturers")}>
            For lecturers
          </a>
        </p>
      </header>
      <Destination />
      <ol class="contents">
        {LESSONS.map(({ title, lead }, index) => (
          <li key={title}>
            {PARTS[index + 1] && <p class="eyebrow">{PARTS[index + 1]}</p>}
            <a href={to(index + 1)}>
              <span class="numeral">{index + 1}</span>
              <strong>{title}</strong>
              <span>{lead}</span>
            </a>
          </li>
        ))}
      </ol>
      <p>
        Numbers <span class="live">in green</span> have just been computed by your browser. Words with a dotted line
        under them open their meaning. If you would rather play first, try the{" "}
        <a href={linkTo({ view: "gallery" }, {})}>gallery</a>.
      </p>
    </article>
  );
}

/** The picture that the course leads up to. */
function Destination() {
  const open = ([depth, index]: Position) =>
    location.assign(linkTo({ view: "inside", at: `${DEPTHS[depth]},${index + 1}` }, ZOOM));
  return (
    <figure class="full hero">
      <Pending task={useStory(ZOOM)} height={24}>
        {(story) => <ZoomMap story={story} at={[-1, 0]} field="error" magnify onPick={open} />}
      </Pending>
      <figcaption>
        <strong>Where we are going.</strong> A multigrid cycle at work on an error, with another inside it. By lesson 7
        you will be able to read every part of this picture.
      </figcaption>
    </figure>
  );
}
