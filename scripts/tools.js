// Finds the tools that building and testing need, and installs those that are missing.

import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { attempt, fail, output, pathWith, root, run, which } from "./shell.js";

const cargoTools = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "patchmg-tools");
export const cargoToolsBin = join(cargoTools, "bin");

const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src", "lld-22"];

/**
 * Installs Debian packages if we are root; otherwise says how to.
 * @param {string[]} packages
 * @param {string} missing what is missing, and how to get it on other systems
 */
function installDebian(packages, missing) {
  const install = ["apt-get", "install", "-y", "--no-install-recommends", ...packages];
  if (process.getuid?.() !== 0 || !which("apt-get")) {
    fail(`${missing}\nOn Debian, run:\n\n  sudo apt-get update && sudo ${install.join(" ")}\n`);
  }
  run(["apt-get", "update"]);
  run([...install, "-o", "DPkg::Lock::Timeout=600"], { DEBIAN_FRONTEND: "noninteractive" });
}

/** Installs the npm packages, unless they are newer than the lock file. */
export function ensureNodeModules() {
  const installed = statSync(join(root, "node_modules/.package-lock.json"), { throwIfNoEntry: false });
  if (installed && installed.mtimeMs >= statSync(join(root, "package-lock.json")).mtimeMs) return;
  run(["npm", "ci", "--ignore-scripts", "--include=dev"]);
}

/** @param {string} rustc */
function hasLibrarySources(rustc) {
  const sysroot = output([rustc, "--print", "sysroot"]);
  return sysroot !== undefined && existsSync(join(sysroot, "lib/rustlib/src/rust/library/std"));
}

/**
 * The environment of a Rust that can build its standard library for wasm: rustup's if it can, or else Debian's.
 * @returns {NodeJS.ProcessEnv}
 */
function findWasmRust() {
  const debianReady = () => hasLibrarySources("/usr/bin/rustc") && which("wasm-ld-22");
  if (!debianReady()) {
    if (hasLibrarySources("rustc") || (which("rustup") && attempt(["rustup", "component", "add", "rust-src"])))
      return {};
    installDebian(
      DEBIAN_RUST,
      "The wasm build needs Rust's library sources. With rustup, run:\n\n  rustup component add rust-src\n",
    );
  }
  return { PATH: pathWith(cargoToolsBin, "/usr/bin"), CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: "wasm-ld-22" };
}

/**
 * Installs a command from crates.io into the user's cache, unless this version is there or on the PATH.
 * @param {string} program
 * @param {string} version
 * @param {string[]} install the crate, and options for `cargo install`
 */
function ensureCargoTool(program, version, install) {
  const found = output([join(cargoToolsBin, program), "--version"]) ?? output([program, "--version"]);
  if (found?.split(" ")[1] === version) return;
  console.log(`Installing ${program} ${version} into ${cargoTools}. This takes a few minutes, once.`);
  // These tools run for a second or two, so optimising them fully would cost more than it saves.
  run(["cargo", "install", ...install, "--version", version, "--root", cargoTools, "--force"], {
    CARGO_PROFILE_RELEASE_OPT_LEVEL: "1",
  });
}

/**
 * Makes sure that wasm can be built, and gives the environment to build it in.
 * @returns {NodeJS.ProcessEnv}
 */
export function ensureWasmTools() {
  if (!which("cargo")) fail("Rust is missing. Install it from https://rustup.rs and run this again.");
  const rust = findWasmRust();
  // The command must have exactly the version of the crate.
  const locked = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(readFileSync(join(root, "Cargo.lock"), "utf8"));
  ensureCargoTool("wasm-bindgen", locked?.[1] ?? fail("Cargo.lock does not name wasm-bindgen."), ["wasm-bindgen-cli"]);
  return {
    PATH: pathWith(cargoToolsBin),
    ...rust,
    RUSTC_BOOTSTRAP: "1",
    CARGO_TARGET_DIR: join(root, "target/wasm"),
    // Either would silently replace the flags in wasm/config.
    RUSTFLAGS: undefined,
    CARGO_ENCODED_RUSTFLAGS: undefined,
  };
}

export function ensureWasmPack() {
  ensureCargoTool("wasm-pack", "0.15.1", ["wasm-pack", "--locked"]);
}

export function ensureRustLinters() {
  if (output(["cargo", "fmt", "--version"]) && output(["cargo", "clippy", "--version"])) return;
  if (which("rustup") && attempt(["rustup", "component", "add", "rustfmt", "clippy"])) return;
  installDebian(
    ["rustfmt-web", "rust-web-clippy"],
    "rustfmt or clippy is missing: rustup component add rustfmt clippy",
  );
}

const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** The Chromium to test in: the variable CHROMIUM, or the one installed. */
export function findChromium() {
  return (
    process.env.CHROMIUM ?? which("chromium", "chromium-browser", "google-chrome") ?? [MAC_CHROME].find(existsSync)
  );
}

/** The Firefox to test in: the variable FIREFOX, or the one installed. */
export function findFirefox() {
  return process.env.FIREFOX ?? which("firefox-esr", "firefox");
}

export function ensureChromium() {
  if (findChromium() && which("chromedriver")) return;
  installDebian(
    ["chromium", "chromium-driver", "fonts-dejavu-core"],
    "Chromium (or Chrome) and chromedriver must be on the PATH.",
  );
}

export function ensureFirefox() {
  if (!findFirefox()) installDebian(["firefox-esr"], "Firefox must be on the PATH, or named by the variable FIREFOX.");
}
