// Tables for a terminal.

/** Words are set to the left and the columns from `firstNumber` on to the right. */
export function textTable(rows: readonly (readonly string[])[], firstNumber: number): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, i) => i < firstNumber ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))
      .join("  ").trimEnd()
  ).join("\n");
}

export function channelTable(
  titles: readonly string[],
  rows: readonly { name: string; unit: string; values: readonly number[] }[],
): string {
  return textTable([
    ["channel", "unit", ...titles],
    ...rows.map(({ name, unit, values }) => [name, unit, ...values.map((v) => v.toExponential(3))]),
  ], 2);
}
