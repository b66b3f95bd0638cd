// The native half of `npm run bench`: eight cases beside the peers, then threads, size and memory.

import { execFile, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { fail, output, root } from "./shell.js";

export const PATCHMG = join(root, "target/release/patchmg");

/** @typedef {{ mesh: string, dim: number, levels: number, degree: number }} Case */

/** @type {(dim: number, levels: number, degree: number, mesh?: string) => Case} */
const problem = (dim, levels, degree, mesh = "grid") => ({ mesh, dim, levels, degree });

export const CASES = [
  ...[problem(2, 7, 3), problem(2, 6, 7), problem(2, 5, 15)],
  ...[problem(3, 4, 3), problem(3, 4, 7), problem(3, 3, 15)],
  ...[problem(2, 4, 7, "kershaw"), problem(3, 2, 7, "kershaw")],
];

/** The paper's smoother, with its local p-multigrid, and all else left to the tuning. */
const PATCH_CYCLE = "--tuned --smoother patch --patch-solver cycle";

export const name = (/** @type {Case} */ { mesh, dim, levels, degree }) => `${mesh} ${dim}D L=${levels} p=${degree}`;
export const round = (/** @type {number} */ value) => Number(value.toPrecision(3));

/** @param {string[]} command */
export function json(command) {
  return JSON.parse(output(command) ?? fail(`This command failed: ${command.join(" ")}`));
}

/**
 * @param {Case} problem
 * @param {string} extra further flags
 */
export function flags({ mesh, dim, levels, degree }, extra) {
  const shape = mesh === "grid" ? "--distortion 0.25" : "--epsilon 0.3";
  const common = `--json --rhs 1 --threads 1 --mesh ${mesh} --dim ${dim} --levels ${levels} --degree ${degree}`;
  return `${common} ${shape} ${extra}`.trim().split(" ");
}

/**
 * @param {Case} problem
 * @param {string} extra
 */
function solve(problem, extra) {
  const { dofs, iterations, work, setupSeconds, solveSeconds } = json([PATCHMG, "solve", ...flags(problem, extra)]);
  return { dofs, iterations, work: work.at(-1), solving: solveSeconds, seconds: setupSeconds + solveSeconds };
}

/**
 * Takes the measurements in turns, so that all meet the same load, and keeps the least value of each of their figures.
 * @param {(() => Record<string, number>)[]} measurements
 */
export function inTurns(measurements, rounds = 5) {
  const results = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  const least = (/** @type {number} */ k, /** @type {string} */ key) => Math.min(...results.map((all) => all[k][key]));
  return results[0].map((first, k) => Object.fromEntries(Object.keys(first).map((key) => [key, least(k, key)])));
}

/**
 * @param {string} folder
 * @param {string} peer
 * @param {Case} problem
 */
function runPeer(folder, peer, { mesh, dim, levels, degree }) {
  const options = `--dim ${dim} --levels ${levels} --degree ${degree} --mesh ${mesh === "grid" ? "distorted" : mesh}`;
  const result = json([join(folder, "run"), peer, ...options.split(" ")]);
  const solving = result.solve_seconds ?? Number.NaN;
  return { apply: 1 / (result.apply_dofs_per_second ?? Number.NaN), solving, seconds: result.setup_seconds + solving };
}

/**
 * @param {string} folder where the peers' `run` is
 * @param {string[]} peers
 */
function benchCases(folder, peers) {
  /** @type {Record<string, Record<string, Record<string, number>>>} */
  const tables = Object.fromEntries(["PatchMG", ...peers].map((title) => [title, {}]));
  for (const problem of CASES) {
    console.log(name(problem));
    const [{ apply }, tuned, patch, ...others] = inTurns([
      () => ({ apply: 1 / json([PATCHMG, "bench", ...flags(problem, "--preconditioner none")]).applyDofsPerSecond }),
      () => solve(problem, "--tuned"),
      () => solve(problem, PATCH_CYCLE),
      ...peers.map((peer) => () => runPeer(folder, peer, problem)),
    ]);
    tables.PatchMG[name(problem)] = {
      dofs: tuned.dofs,
      "MDoF/s": round(1e-6 / apply),
      "tuned solve s": round(tuned.solving),
      "tuned s": round(tuned.seconds),
      "tuned steps": tuned.iterations,
      "patch s": round(patch.seconds),
      "patch steps": patch.iterations,
    };
    for (const [k, peer] of peers.entries()) {
      const theirs = others[k];
      tables[peer][name(problem)] = {
        "MDoF/s": round(1e-6 / theirs.apply),
        s: round(theirs.seconds),
        "operator ×": round(theirs.apply / apply),
        "tuned solve ×": round(theirs.solving / tuned.solving),
        "tuned ×": round(theirs.seconds / tuned.seconds),
        "patch ×": round(theirs.seconds / patch.seconds),
      };
    }
  }
  for (const [title, table] of Object.entries(tables)) {
    const rows = Object.values(table);
    const mean = (/** @type {string} */ key) => rows.reduce((all, row) => all * row[key], 1) ** (1 / rows.length);
    const means = Object.keys(rows[0]).flatMap((key) => (key.endsWith("×") ? [[key, round(mean(key))]] : []));
    console.log(`\n${title} on one thread${means.length ? "; × is how many times faster PatchMG is" : ""}`);
    console.table(means.length ? { ...table, "geometric mean": Object.fromEntries(means) } : table);
  }
}

/**
 * How many times faster two threads solve than one, and the most that the machine allows: the gain from running two
 * separate solves at once.
 * @param {Case} problem
 * @param {string} extra
 */
async function threadGain(problem, extra) {
  const seconds = async (/** @type {number} */ threads) => {
    const { stdout } = await promisify(execFile)(PATCHMG, [
      "solve",
      ...flags(problem, `${extra} --threads ${threads}`),
    ]);
    return JSON.parse(stdout).solveSeconds;
  };
  let [one, two, pair] = [Infinity, Infinity, Infinity];
  for (let turn = 0; turn < 7; turn++) {
    one = Math.min(one, await seconds(1));
    two = Math.min(two, await seconds(2));
    pair = Math.min(pair, Math.max(...(await Promise.all([1, 1].map(seconds)))));
  }
  return { "two threads": round(one / two), "two processes": round((2 * one) / pair) };
}

async function benchThreads() {
  /** @type {Record<string, object>} */
  const rows = {};
  for (const extra of ["--local jacobi", "--tuned"]) {
    for (const one of [problem(3, 4, 3), problem(3, 3, 7), problem(2, 6, 7), problem(2, 7, 7)]) {
      rows[`${name(one)} ${extra}`] = await threadGain(one, extra);
    }
  }
  console.log("\nThe solve against that on one thread");
  console.table(rows);
}

function benchSize() {
  const row = (/** @type {string} */ extra) => {
    const measure = (/** @type {Case} */ problem) => () => solve(problem, `--tolerance 1e-3 ${extra}`);
    const [small, large] = inTurns([problem(2, 7, 7), problem(2, 9, 7)].map(measure), 2).map(
      ({ dofs, solving, work }) => (1e9 * solving) / work / dofs,
    );
    return [extra, { "0.8M DoFs": round(small), "12.9M DoFs": round(large), ratio: round(large / small) }];
  };
  console.log("\nNanoseconds per DoF and operator application of work, 2D, p = 7");
  console.table(Object.fromEntries(["--tuned", PATCH_CYCLE].map(row)));
}

/**
 * The most memory that a command holds, as Linux reports it.
 * @param {string[]} options
 */
async function peakBytes(options) {
  const child = spawn(PATCHMG, ["solve", ...options], { stdio: "ignore" });
  let peak = 0;
  while (child.exitCode === null && child.signalCode === null) {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1];
    peak = Math.max(peak, 1024 * Number(kilobytes ?? 0));
    await sleep(2);
  }
  return peak;
}

async function benchMemory() {
  /** @type {Record<string, object>} */
  const rows = {};
  for (const large of [problem(2, 8, 7), problem(3, 4, 7), problem(3, 3, 15)]) {
    const dofs = (large.degree * 2 ** large.levels + 1) ** large.dim;
    // Richardson keeps no basis.
    const perDof = async (/** @type {string} */ extra) =>
      round((await peakBytes(flags(large, `--solver richardson --max-iterations 1 ${extra}`))) / dofs);
    rows[name(large)] = {
      "the paper's method": await perDof("--local jacobi"),
      tuned: await perDof("--tuned --preconditioner harmonic"),
    };
  }
  console.log("\nPeak bytes per DoF, without a Krylov basis");
  console.table(rows);
}

/**
 * @param {string | undefined} folder where the peers' `run` is, if they are to be timed too
 * @param {string[]} peers
 */
export async function benchNative(folder, peers) {
  benchCases(folder ?? "", folder ? peers : []);
  await benchThreads();
  benchSize();
  if (process.platform === "linux") await benchMemory();
}
