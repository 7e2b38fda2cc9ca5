import type { Command } from "../deps/commander.ts";

export function addOnset(_program: Command): void {}
