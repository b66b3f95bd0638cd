// Running other programs, for all the scripts.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

const windows = process.platform === "win32";

/**
 * Ends the script with a message.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/**
 * Runs a command in the project's folder with its output shown, and tells whether it succeeded.
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} [env] added to the environment
 */
export function attempt([program = "", ...args], env = {}) {
  // npm is a batch file on Windows, which only a shell can start.
  const shell = windows && program === "npm";
  return spawnSync(program, args, { cwd: root, env: { ...process.env, ...env }, stdio: "inherit", shell }).status === 0;
}

/**
 * Runs a command that must succeed.
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} [env] added to the environment
 */
export function run(command, env) {
  if (!attempt(command, env)) fail(`This command failed: ${command.join(" ")}`);
}

/**
 * What a command prints, or nothing if it is missing or fails.
 * @param {string[]} command
 */
export function output([program = "", ...args]) {
  const result = spawnSync(program, args, { cwd: root, encoding: "utf8", maxBuffer: 1 << 28 });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * The full path of the first of these programs that is on the PATH.
 * @param {string[]} names
 */
export function which(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, windows ? `${name}.exe` : name)))
    .find(existsSync);
}

/**
 * A PATH that looks in these folders first.
 * @param {string[]} folders
 */
export function pathWith(...folders) {
  return [...folders, process.env.PATH].join(delimiter);
}

/**
 * Runs a program of an npm package.
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} [env]
 */
export function runPackage(command, env) {
  run(["npm", "exec", "--no", "--", ...command], env);
}
