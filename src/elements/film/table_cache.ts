// A film's table in the cache: its columns, pitch, error and coefficients, in one row.
import { cachedNumbers, storedNumbers } from "../../cache.ts";
import type { FilmTable } from "./table.ts";

function packed({ columns, pitch, error, coefficients }: FilmTable): Float64Array {
  return Float64Array.of(columns, pitch, error, ...coefficients);
}

function unpacked(numbers: Float64Array): FilmTable {
  const [columns, pitch, error] = numbers;
  return { columns, pitch, coefficients: numbers.subarray(3), error };
}

export function storedTable(folder: string, key: string, build: () => FilmTable): FilmTable {
  return unpacked(storedNumbers(folder, key, () => packed(build())));
}

export function cachedTable(key: string, build: () => FilmTable): FilmTable {
  return unpacked(cachedNumbers(key, () => packed(build())));
}
