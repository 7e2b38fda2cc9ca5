// Keeps other sites' pages from driving the machine through the user's browser.
import { InputError } from "../errors.ts";
import { quote } from "../model/wording.ts";

function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(hostname);
}

/**
 * Returns a test of a stream request's headers, which gives the reason for refusing it, if any.
 *
 * @param boundHost The address that the server listens on.
 * @param allowed Origins, besides the server's own, whose pages may connect.
 */
export function originGuard(
  boundHost: string,
  allowed: readonly string[],
): (headers: { host?: string; origin?: string }) => string | undefined {
  const origins = allowed.map((text) => {
    const origin = URL.parse(text)?.origin ?? "null";
    if (origin !== "null") return origin;
    throw new InputError(
      `The allowed origin ${
        quote(text)
      } is not a web address. Write it like http://localhost:5173.`,
    );
  });
  return ({ host, origin }) => {
    // Browsers always send an origin; other programs have no one to be tricked by.
    if (origin === undefined || origins.includes(origin)) return;
    const page = URL.parse(origin);
    // A site can point its own name at 127.0.0.1, which makes its origin match the host.
    const ours = page !== null && page.host === host &&
      (isLoopback(page.hostname) || !isLoopback(boundHost));
    if (!ours) return "Pages of this origin may not connect. Start the server with --allow-origin.";
  };
}
