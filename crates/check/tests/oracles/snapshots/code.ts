const entities: Record<string, string> = { "<": "&lt;" };

export function escape(text: string): string {
  let out = "";
  for (const letter of text) {
    try {
      out += entities[letter] ?? letter;
    } catch {
      break;
    }
  }
  return `<p>${out}</p>`;
}
