import { useRef } from "preact/hooks";
import { chooseMesh, openFile } from "../files/open.ts";
import { meshName, needsOwnMesh, ownMesh, SAMPLES } from "../solver/meshes.ts";
import { settings } from "../state.ts";
import { capitalise } from "./words.ts";

function title(name: string): string {
  return SAMPLES.has(name) ? capitalise(name.replace(/^meshes\/|\.msh$/g, "").replace(/(?<=..)-/g, " ")) : name;
}

/** Chooses a sample mesh, or a file of the visitor's. */
export function MeshFile() {
  const picker = useRef<HTMLInputElement>(null);
  const chosen = meshName(settings.value);
  const names = new Set([...SAMPLES.keys(), ownMesh.value?.name, chosen].filter((name) => name !== undefined));
  return (
    <div class="control">
      <div class="mesh-file">
        <select
          aria-label="Mesh file"
          class={chosen ? "chosen" : undefined}
          value={chosen ?? ""}
          onChange={(event) => chooseMesh(event.currentTarget.value)}
        >
          <option value="" disabled>
            or a sample…
          </option>
          {[...names].map((name) => (
            <option key={name} value={name}>
              {title(name)}
            </option>
          ))}
        </select>
        <button
          type="button"
          class="button"
          title="A Gmsh mesh or a saved experiment"
          onClick={() => picker.current?.click()}
        >
          Open a file
        </button>
        <input
          ref={picker}
          type="file"
          hidden
          onChange={({ currentTarget }) => {
            const file = currentTarget.files?.[0];
            if (file) openFile(file);
            // Otherwise the same file, once corrected, could not be picked again.
            currentTarget.value = "";
          }}
        />
      </div>
      {needsOwnMesh(settings.value) && (
        <p class="reason">A link cannot carry this mesh. To share it, save the experiment.</p>
      )}
    </div>
  );
}
