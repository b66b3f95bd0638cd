import type { ComponentType } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Notice } from "./Notice.tsx";

/** A component whose code is downloaded when it is first shown. `name` starts a sentence. */
export function lazy<P extends object>(load: () => Promise<{ default: ComponentType<P> }>, name: string) {
  let Loaded: ComponentType<P> | undefined;
  return function Lazy(props: P) {
    const [state, setState] = useState<"loading" | "loaded" | "failed">("loading");
    useEffect(() => {
      if (Loaded) return;
      load().then(
        (module) => {
          Loaded = module.default;
          setState("loaded");
        },
        () => setState("failed"),
      );
    }, []);
    if (Loaded) return <Loaded {...props} />;
    if (state !== "failed") return <p class="loading">Loading…</p>;
    // Browsers remember a failed import until the page is reloaded.
    return (
      <Notice kind="error" action={["Reload", () => location.reload()]}>
        {name} could not be downloaded. Check the connection and reload; your settings are kept.
      </Notice>
    );
  };
}
