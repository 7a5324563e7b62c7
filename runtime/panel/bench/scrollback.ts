/** A browser lays this much out in a few milliseconds. */
const MAX_CHARACTERS = 20_000;
const MAX_LINES = 500;

/** Spells out the characters that would hide or reorder text. Line ends and tabs stay. */
export function visible(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
  });
}

/** The end of a text that may grow without bound. */
export class Scrollback {
  private text = '';
  private isCut = false;
  private reported?: string;

  write(text: string): void {
    this.text += text;
    if (this.text.length > 8 * MAX_CHARACTERS) this.trim();
  }

  /** The text and an unfinished `ending`, if they differ from the last call. */
  changes(ending = ''): string | undefined {
    this.trim();
    const text = (this.isCut ? '…\n' : '') + this.text + ending;
    if (text === this.reported) return undefined;
    this.reported = text;
    return text;
  }

  private trim(): void {
    const lines = this.text.slice(-MAX_CHARACTERS).split('\n');
    if (this.text.length > MAX_CHARACTERS && lines.length > 2) lines.shift();
    const kept = lines.slice(-MAX_LINES).join('\n');
    this.isCut ||= kept.length < this.text.length;
    this.text = kept;
  }
}
