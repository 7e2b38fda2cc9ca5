import type { Command } from "../deps/commander.ts";

export function addBackbone(_program: Command): void {}
