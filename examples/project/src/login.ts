/**
 * Where to send the user after logging in.
 * tinamou: --safe-in local-redirect
 */
export function nextPage(next: string): string {
  return /^\/(?!\/)/.test(next) ? next : "/";
}
