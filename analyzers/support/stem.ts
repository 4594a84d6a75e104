/** A file's name without its folders and extension; `query` if that leaves nothing to go by. */
export function stemOf(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return /^[\p{L}\p{N}_]/u.test(name) ? name.replace(/\.[^.]*$/, '') : 'query';
}
