// What can be set while a machine runs. Elements declare their own, and `inputs.ts` lists them all.

export interface Input {
  readonly name: string;
  readonly unit: string;
  /** Its value until it is first set, and the least and greatest that it may have. */
  readonly initial: number;
  readonly low: number;
  readonly high: number;
}
