// Each removal can join the pieces around it into a new match.
export function stripTags(html) {
  return html.replace(/<\/?script[^>]*>?/gi, "");
}

export function stripParents(path) {
  return path.replaceAll("../", "");
}

// Mended: it goes on until nothing is left to remove.
export function stripAllParents(path) {
  while (path.includes("../")) {
    path = path.replaceAll("../", "");
  }
  return path;
}
