import type { Command } from "../deps/commander.ts";

export function addReduce(_program: Command): void {}
