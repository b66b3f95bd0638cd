import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { IconButton } from "../components/controls.tsx";
import type { IconName } from "../components/Icon.tsx";
import { address, changePage, isOn, linkToView, notes, page } from "../state.ts";
import { embedCode } from "./embed.ts";
import { VIEWS, type View } from "./views.ts";

const CONFIRMATION_MS = 1800;

export function Header({ current }: { current: View }) {
  const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const otherTheme = (page.value.theme ?? systemTheme) === "dark" ? "light" : "dark";
  return (
    <header class="masthead">
      <ViewLink class="wordmark" view={VIEWS[0]}>
        <img src="icon.svg" alt="" width="24" height="24" />
        PatchMG
      </ViewLink>
      <nav aria-label="Views">
        {VIEWS.map((view) => (
          <ViewLink key={view.name} view={view} aria-current={view === current ? "page" : undefined}>
            {view.title}
          </ViewLink>
        ))}
      </nav>
      <div class="tools">
        <CopyButton icon="link" label="Copy link" text={async () => address()} />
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

interface ViewLinkProps {
  view: View;
  class?: string;
  "aria-current"?: "page";
  children: ComponentChildren;
}

/** A component of its own, so that a change of the settings writes only the link to the current view again. */
function ViewLink({ view, ...attributes }: ViewLinkProps) {
  return <a href={linkToView(view)} {...attributes} />;
}

function CopyButton({ icon, label, text }: { icon: IconName; label: string; text(): Promise<string> }) {
  const [copied, setCopied] = useState(false);
  const [working, setWorking] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy() {
    setWorking(true);
    const pending = text().finally(() => setWorking(false));
    try {
      // Browsers allow the write only during the click, but let its content come later.
      const content = pending.then((text) => new Blob([text], { type: "text/plain" }));
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": content })]);
      setCopied(true);
    } catch {
      notes.value = ["The browser does not allow access to the clipboard. Copy this by hand:", await pending];
    }
  }
  return (
    <span class="copy">
      <IconButton icon={copied ? "done" : icon} label={label} onClick={() => working || copy()} />
      <span class="copied" aria-live="polite">
        {working ? "Copying…" : copied && "Copied"}
      </span>
    </span>
  );
}
