// Private Python environments, for the Python package's checks and for the benchmarks' peers.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { aptCommand, installDebianPackages } from "./install.js";
import { attempt, Failure, output, root, run } from "./shell.js";

const DEBIAN_PACKAGES = ["python3", "python3-venv"];

/** Debian ships `ensurepip`, which makes environments, apart from Python itself. */
const IS_FIT = "import ensurepip, sys; assert sys.version_info >= (3, 10); print(sys.executable)";

function systemPython() {
  const names = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python"];
  const find = () => names.map((name) => output(name, ["-c", IS_FIT])).find(Boolean);
  const found = find() ?? (installDebianPackages(DEBIAN_PACKAGES) && find());
  if (found) return found;
  throw new Failure(
    "This needs Python 3.10 or later, with venv. Set PYTHON to its path, or on Debian run:\n" +
      `  ${aptCommand(DEBIAN_PACKAGES)}`,
  );
}

/**
 * The Python of the environment `.venv` beside a file of requirements. It is made on first use, and
 * again when the file changes.
 * @param {string} requirements a path from the top of the checkout
 */
export function pythonWith(requirements) {
  const environment = join(root, dirname(requirements), ".venv");
  const python = join(environment, process.platform === "win32" ? "Scripts" : "bin", "python");
  const stamp = join(environment, "requirements.txt");
  const wanted = readFileSync(join(root, requirements), "utf8");
  const isCurrent = existsSync(stamp) && readFileSync(stamp, "utf8") === wanted;
  if (!isCurrent || !attempt(python, ["-c", ""])) {
    run(systemPython(), ["-m", "venv", "--clear", environment]);
    run(python, ["-m", "pip", "install", "--quiet", "--no-compile", "-r", requirements]);
    writeFileSync(stamp, wanted);
  }
  return python;
}

/** With the tools that build, test and lint the Python package. */
export const developmentPython = () => pythonWith("crate/python/requirements-dev.txt");
