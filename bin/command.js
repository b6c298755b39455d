// The `lnsum` command, which `npm start` shares.

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { serve } from "./server.js";

/** A steady port keeps bookmarks and the offline copy working from one run to the next. */
const USUAL_PORT = 4173;

const USAGE = `Usage: lnsum [--port N]

Serves the lnsum explorer on this computer only, and prints its address.

  --port N    Listen on port N; 0 takes any free one (default: ${USUAL_PORT}, or any if that is taken)
  --version   Print the version
  --help      Print this text`;

/**
 * @param {string} message
 * @param {number} code
 * @returns {never}
 */
function exit(message, code) {
  if (code === 0) console.log(message);
  else console.error(`lnsum: ${message}`);
  process.exit(code);
}

function parseFlags() {
  try {
    return parseArgs({
      options: {
        port: { type: "string" },
        version: { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    }).values;
  } catch (error) {
    return exit(`${/** @type {Error} */ (error).message}\n\n${USAGE}`, 2);
  }
}

/** @returns {{ port?: number }} the command line's settings; exits if it asks for no server */
export function readArguments() {
  const { port, version, help } = parseFlags();
  if (help) exit(USAGE, 0);
  if (version) {
    exit(JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version, 0);
  }
  if (port === undefined) return {};
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    exit(`--port is "${port}", but must be a whole number from 0 to 65535.`, 2);
  }
  return { port: Number(port) };
}

/** @param {number} [port] */
export async function serveExplorer(port) {
  const site = fileURLToPath(new URL("../dist", import.meta.url));
  if (!existsSync(site)) exit("the site is not built. Run: npm run build", 1);
  try {
    const { url } = await (port === undefined
      ? serve(site, { port: USUAL_PORT }).catch(() => serve(site))
      : serve(site, { port }));
    console.log(`The lnsum explorer is at ${url}\nPress Ctrl+C to stop.`);
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
    const reason = code === "EADDRINUSE" ? "it is in use" : message;
    exit(`cannot listen on port ${port}: ${reason}. Choose another with --port.`, 1);
  }
}
