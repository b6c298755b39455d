#!/usr/bin/env node
import { readArguments, serveExplorer } from "./command.js";

await serveExplorer(readArguments().port);
