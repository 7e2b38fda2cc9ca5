// A thread that finds rows.
import { messageOf } from "../errors.ts";
import type { WorkerScope } from "../runs/worker_scope.ts";
import { Cases, errorRow, type Row } from "./cases.ts";
import { studyIn } from "./study.ts";

export interface CaseRequest {
  readonly index: number;
  /** As JSON, if it is not that of the request before. */
  readonly study?: string;
}

const scope = globalThis as unknown as WorkerScope<CaseRequest, Row>;
let json = "", cases: Cases | undefined;

scope.onmessage = ({ data: { index, study } }): void => {
  if (study !== undefined) [json, cases] = [study, undefined];
  try {
    scope.postMessage((cases ??= new Cases(studyIn(json))).row(index));
  } catch (error) {
    scope.postMessage(errorRow(index, messageOf(error)));
  }
};
