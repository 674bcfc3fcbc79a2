const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function escapeHtml(text) {
  return text.replace(/[&<>"']/g, (letter) => entities[letter]);
}

// `&amp;` is decoded too early.
export function unescapeHtml(html) {
  for (const [letter, entity] of Object.entries(entities)) {
    html = html.replaceAll(entity, letter);
  }
  return html;
}
