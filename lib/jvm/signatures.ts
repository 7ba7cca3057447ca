// Generic signatures (JVMS 4.7.9.1). Descriptors are a subset of them.

/** What a signature describes. A record component or a local variable has a field's. */
export type SignatureKind = 'class' | 'field' | 'method';

const DEEPEST_ARGUMENTS = 256;
const IDENTIFIER = /[^.;[/<>:]+/y;
const CLASS_NAME = /[^.;[/<>:]+(\/[^.;[/<>:]+)*/y;

/** The signature with each internal name replaced by what `rename` gives; undefined if it is malformed. */
export function rewriteSignature(
  signature: string,
  kind: SignatureKind,
  rename: (name: string) => string,
): string | undefined {
  const rewriter = new Rewriter(signature, rename);
  return rewriter.signature(kind) ? rewriter.output : undefined;
}

// Each method copies one rule of the grammar, and says whether the text follows it.
class Rewriter {
  output = '';
  private readonly text: string;
  private readonly rename: (name: string) => string;
  private at = 0;

  constructor(text: string, rename: (name: string) => string) {
    this.text = text;
    this.rename = rename;
  }

  signature(kind: SignatureKind): boolean {
    if (kind === 'field') return this.type(0) && this.at === this.text.length;
    if (this.take('<') && !this.repeatUntil('>', () => this.typeParameter())) return false;
    if (kind === 'class')
      return this.text[this.at] === 'L' && this.repeatUntil('', () => this.text[this.at] === 'L' && this.type(0));
    const hasParameters = this.take('(') && (this.take(')') || this.repeatUntil(')', () => this.type(0)));
    if (!hasParameters || !(this.take('V') || this.type(0))) return false;
    return this.at === this.text.length || this.repeatUntil('', () => this.take('^') && this.type(0));
  }

  private typeParameter(): boolean {
    if (!this.copy(IDENTIFIER) || !this.take(':')) return false;
    if (!':>'.includes(this.text[this.at]) && !this.type(0)) return false;
    while (this.take(':')) if (!this.type(0)) return false;
    return true;
  }

  private type(depth: number): boolean {
    while (this.take('['));
    if (this.take('T')) return this.copy(IDENTIFIER) && this.take(';');
    return this.take('L') ? depth < DEEPEST_ARGUMENTS && this.classType(depth) : this.take('BCDFIJSZ');
  }

  private classType(depth: number): boolean {
    const argument = (): boolean => this.take('*') || (this.take('+-'), this.type(depth + 1));
    let name = this.match(CLASS_NAME);
    if (name === '') return false;
    this.output += this.rename(name);
    for (;;) {
      if (this.take('<') && !this.repeatUntil('>', argument)) return false;
      if (!this.take('.')) return this.take(';');
      const simpleName = this.match(IDENTIFIER);
      if (simpleName === '') return false;
      const outer = this.rename(name);
      const inner = this.rename((name = `${name}$${simpleName}`));
      this.output += inner.startsWith(`${outer}$`) ? inner.slice(outer.length + 1) : inner.replace(/^.*[/$]/, '');
    }
  }

  /** At least once, up to a closing character, or with '', to the end. */
  private repeatUntil(closer: string, rule: () => boolean): boolean {
    do if (!rule()) return false;
    while (closer === '' ? this.at < this.text.length : !this.take(closer));
    return true;
  }

  private take(characters: string): boolean {
    if (this.at === this.text.length || !characters.includes(this.text[this.at])) return false;
    this.output += this.text[this.at++];
    return true;
  }

  private copy(pattern: RegExp): boolean {
    const found = this.match(pattern);
    this.output += found;
    return found !== '';
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.at += found.length;
    return found;
  }
}
