/** A file in a jar or a folder. */
export interface Entry {
  /** Its path from the root, with slashes. That of a folder ends with one. */
  readonly name: string;
  /** What to call it in a message. */
  readonly path: string;
  /** When a jar says it was changed. */
  readonly modified?: Date;
  /** Whether a jar has it uncompressed, which a jar inside a jar may rely on. */
  readonly isStored?: boolean;
  read(): Uint8Array;
}

export function isClassEntry({ name }: Entry): boolean {
  return name.endsWith('.class');
}

/** The entry of a class that is named as in Java source or by its internal name. */
export function entryNameOf(className: string): string {
  return `${className.replaceAll('.', '/')}.class`;
}
