/** Characters that arrive by pasting from documents and web pages: their names, and what was probably meant. */
const LOOKALIKES: readonly (readonly [characters: string, name: string, meant: string])[] = [
  ['“”„‟″', 'a curly quote', '"'],
  ['‘’‚‛′´', 'a curly single quote', "'"],
  ['\u00a0\u202f\u2007', 'a no-break space', ' '],
  ['\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u205f', 'a typographic space', ' '],
  ['\u3000', 'a full-width space', ' '],
  ['\u200b\u200c\u200d\u2060', 'a zero-width character', ''],
  ['\ufeff', 'a byte-order mark', ''],
  ['\u00ad', 'a soft hyphen', ''],
  ['\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069', 'a text-direction mark', ''],
  ['\u2028\u2029\u0085', 'a Unicode line separator', ''],
  ['\f', 'a form feed', ''],
  ['\ufffd', 'the mark of a character lost in decoding', ''],
  ['–', 'an en dash', '-'],
  ['—', 'an em dash', '-'],
  ['−‐‑', 'a typographic minus sign', '-'],
  ['×', 'a multiplication sign', '*'],
  ['÷', 'a division sign', '/'],
  ['…', 'an ellipsis', '...'],
  ['≤', 'a less-or-equal sign', '<='],
  ['≥', 'a greater-or-equal sign', '>='],
  ['≠', 'a not-equal sign', '!='],
  ['→', 'an arrow', '->'],
  ['\u037e', 'a Greek question mark', ';'],
];

function lookalike(character: string): { name: string; meant: string } | undefined {
  const known = LOOKALIKES.find(([characters]) => characters.includes(character));
  if (known) return { name: known[1], meant: known[2] };
  if (/[\uff01-\uff5e]/.test(character)) return { name: 'a full-width character', meant: character.normalize('NFKC') };
  return undefined;
}

/** The ASCII text that a pasted character stands for, which may be empty. */
export function plainSpelling(character: string): string | undefined {
  return lookalike(character)?.meant;
}

export function codePointName(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Words for one character that a reader can act on even when it is invisible. */
export function describeCharacter(character: string): string {
  if (character === '`') return 'a backtick';
  if (/^[!-~]$/.test(character)) return `\`${character}\``;
  const visible = !/[\p{C}\p{Z}\p{M}]/u.test(character);
  const name = lookalike(character)?.name ?? (visible ? 'the character' : 'an invisible character');
  return `${name}${visible ? ` \`${character}\`` : ''} (${codePointName(character)})`;
}
