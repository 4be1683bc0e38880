#!/usr/bin/env node
import { supervise } from "./supervisor/supervise.js";

supervise(process.argv.slice(2));
