// What every worker thread's file needs.

/** A worker's own global scope, as far as it is used. */
export interface WorkerScope<In, Out> {
  onmessage: (event: { data: In }) => void;
  postMessage(message: Out): void;
}
