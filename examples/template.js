// The template of "What Is Decidable about String Constraints with the ReplaceAll Function".
const page = `<h1> User <span onMouseOver="popupText('{{bio}}')">{{userName}}</span> </h1>`;

const escapeHtml = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/"/g, "&quot;");

// The biography stands inside a script's string, which a quote ends.
export function broken(user, bio) {
  return page.replaceAll("{{userName}}", () => escapeHtml(user)).replaceAll("{{bio}}", () => escapeHtml(bio));
}

const scriptEscapes = { "\\": "\\\\", "'": "\\x27", "\n": "\\n", "\r": "\\r" };
const escapeScript = (text) => text.replace(/[\\'\n\r]/g, (letter) => scriptEscapes[letter]);

// The escaping is right, but `$'` and its kin are live in a replacement string.
export function halfMended(user, bio) {
  return page.replaceAll("{{userName}}", escapeHtml(user)).replaceAll("{{bio}}", escapeHtml(escapeScript(bio)));
}

export function mended(user, bio) {
  const fields = { userName: escapeHtml(user), bio: escapeHtml(escapeScript(bio)) };
  return page.replace(/\{\{(\w+)\}\}/g, (_, name) => fields[name]);
}
