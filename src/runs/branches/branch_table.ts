// Branches as CSV: a row for each point.
import { CsvWriter } from "../csv.ts";
import type { Branches } from "./continuation.ts";

const FIGURES = ["peakToPeak", "min", "max", "mean", "firstHarmonic"] as const;

export function branchTable({ parameter, channels, branches }: Branches): string {
  const pieces: string[] = [];
  const csv = new CsvWriter([
    ...["index", "branch", "kind", parameter, "hz", "mark", "stable", "largestMultiplier"],
    "harmonics",
    ...channels.flatMap(({ name }) => FIGURES.map((figure) => `${name}.${figure}`)),
  ], (piece) => pieces.push(piece));
  branches.forEach(({ kind, points }, branch) => {
    for (const { index, value, orbit, mark, stable, largestMultiplier, ...point } of points) {
      csv.addRow([
        ...[index, branch, kind, value, orbit.hz, mark, stable, largestMultiplier, point.harmonics],
        ...channels.flatMap(({ name }) => FIGURES.map((figure) => point.channels[name][figure])),
      ]);
    }
  });
  csv.flush();
  return pieces.join("");
}
