const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

// tinamou: --safe-in html-text --safe-in html-attribute
export function escapeHtml(text) {
  return text.replace(/[&<>"']/g, (letter) => entities[letter]);
}
