import type { Settings } from "#wasm";
import { memoryBudget, type SolverWorker } from "./client.ts";
import { meshFile, meshName } from "./meshes.ts";

/** A run of these settings in a worker, with its mesh file and the memory that a tab can spare. */
export async function openExperiment(worker: SolverWorker, settings: Settings) {
  if (meshName(settings)) worker.complete();
  const [{ memoryBytes }, mesh] = await Promise.all([worker.engine(), meshFile(settings)]);
  const memory = memoryBudget(memoryBytes);
  return mesh
    ? worker.create("Experiment", settings, memory, mesh)
    : worker.create("builtInExperiment", settings, memory);
}

/** The same, if nothing need be waited for. The worker then starts before the page is drawn again, and not after. */
export function openExperimentAtOnce(worker: SolverWorker, settings: Settings) {
  const engine = meshName(settings) ? undefined : worker.running;
  return engine && worker.createAtOnce("builtInExperiment", settings, memoryBudget(engine.memoryBytes));
}
