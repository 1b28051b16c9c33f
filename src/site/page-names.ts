// Paths in a site are relative, with `/` between their parts.

const VERSIONED = /^(.+)!(\d+)$/s;

/** `Doc.tioga!3` is `Doc.tioga` and `!3`. */
export function splitVersion(path: string): { name: string; version: string } {
  const [, name = path, digits] = VERSIONED.exec(path) ?? [];
  return { name, version: digits === undefined ? "" : `!${digits}` };
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/**
 * The paths that a file's page may have, the best first, without end. Only a Tioga extension is
 * replaced: `Rope.mesa` and `Rope.config` must stay apart. With `latest` the version may go too.
 */
export function* pageNames(
  file: string,
  { extension, latest }: { extension: string; latest?: boolean },
): Generator<string, never> {
  const { name, version } = splitVersion(baseName(file));
  const folder = file.slice(0, file.lastIndexOf("/") + 1);
  const stem = name.replace(/(?<=.)\.tioga2?$/is, "");
  if (latest) yield folder + stem + extension;
  yield folder + stem + version + extension;
  yield folder + name + version + extension;
  for (let count = 2; ; count++) yield `${folder}${name}${version}~${count}${extension}`;
}

/** The same for two names that some disk takes for one. */
export function nameKey(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}
