import type { Settings } from "#wasm";
import { memoryBudget, type SolverWorker } from "./client.ts";
import { meshFile } from "./meshes.ts";

/** A run of these settings in a worker, with its mesh file and the memory that a tab can spare. */
export async function openExperiment(worker: SolverWorker, settings: Settings) {
  const [{ memoryBytes }, mesh] = await Promise.all([worker.engine(), meshFile(settings)]);
  return worker.create("Experiment", settings, memoryBudget(memoryBytes), mesh);
}
