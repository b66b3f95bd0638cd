import { useEffect, useState } from "preact/hooks";
import { IconButton } from "../components/controls.tsx";
import type { IconName } from "../components/Icon.tsx";
import { address, changePage, isOn, linkTo, notes, page, settingsFor } from "../state.ts";
import { VIEWS, type View } from "./views.ts";

const CONFIRMATION_MS = 1800;

export function Header({ current }: { current: View }) {
  const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const otherTheme = (page.value.theme ?? systemTheme) === "dark" ? "light" : "dark";
  return (
    <header class="masthead">
      <a class="wordmark" href={linkTo({})}>
        <img src="icon.svg" alt="" width="24" height="24" />
        PatchMG
      </a>
      <nav aria-label="Views">
        {VIEWS.map((view) => (
          <a
            key={view.name}
            href={linkTo({ view: view.name }, settingsFor(view))}
            aria-current={view === current ? "page" : undefined}
          >
            {view.title}
          </a>
        ))}
      </nav>
      <div class="tools">
        <CopyButton icon="link" label="Copy link" text={address} />
        <CopyButton icon="embed" label="Copy embed code" text={embedCode} />
        <IconButton
          icon="projector"
          label="Projector mode"
          aria-pressed={isOn("projector")}
          onClick={() => changePage({ projector: isOn("projector") ? undefined : "1" })}
        />
        <IconButton
          icon="theme"
          label={`Switch to the ${otherTheme} theme`}
          onClick={() => changePage({ theme: otherTheme === systemTheme ? undefined : otherTheme })}
        />
      </div>
    </header>
  );
}

function embedCode(): string {
  const attributes = { src: address({ embed: "1" }), title: "PatchMG", width: "100%", height: "640", loading: "lazy" };
  return Object.assign(document.createElement("iframe"), attributes).outerHTML;
}

function CopyButton({ icon, label, text }: { icon: IconName; label: string; text(): string }) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text());
      setCopied(true);
    } catch {
      notes.value = ["The browser keeps the clipboard closed. Copy this by hand:", text()];
    }
  }
  return (
    <span class="copy">
      <IconButton icon={copied ? "done" : icon} label={label} onClick={copy} />
      <span class="copied" aria-live="polite">
        {copied && "Copied"}
      </span>
    </span>
  );
}
