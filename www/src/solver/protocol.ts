// The messages between a SolverWorker and its worker.

import type { Build } from "./module.ts";

export type Request =
  | { kind: "start"; build: Build; threads: number; faultChannel: string }
  | { kind: "call"; name: string; args: unknown[] }
  | { kind: "create"; name: string; args: unknown[]; object: number }
  | { kind: "method"; name: string; args: unknown[]; object: number }
  | { kind: "free"; object: number };

export interface Reply {
  id: number;
  value?: unknown;
  /** A refusal in words. The worker can go on. */
  error?: string;
  /** Whether the module trapped, after which its state cannot be trusted. */
  trapped?: boolean;
  /** The size of the module's memory. */
  bytes: number;
}
