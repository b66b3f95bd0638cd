// Tags for LaTeX. By the time they run, www/build/formulas.ts has turned their text into HTML.

import "katex/dist/katex.css";
import { useLayoutEffect, useRef } from "preact/hooks";

/** A formula within a line. */
export function tex([html]: readonly string[]) {
  return <Typeset html={html} />;
}

/** A formula on a line of its own. */
export function equation([html]: readonly string[]) {
  return <Typeset html={html} displayed />;
}

function Typeset({ html, displayed }: { html: string; displayed?: boolean }) {
  const ref = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    const element = ref.current as HTMLElement;
    element.innerHTML = html;
    for (const part of element.querySelectorAll<HTMLElement>("[data-style]")) {
      part.style.cssText = part.dataset.style ?? "";
    }
  }, [html]);
  // A long equation scrolls on a phone, and must then be within reach of the keyboard.
  return <span ref={ref} class={displayed ? "equation" : undefined} tabIndex={displayed ? 0 : undefined} />;
}
