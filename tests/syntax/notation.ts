/** A tree as one line of nested brackets, without spans. */
export function notation(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(notation).join(' ')}]`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const { kind, span: _span, ...fields } = value as Record<string, unknown>;
  if (kind === 'name' || kind === 'constant') return String(fields.name);
  if (kind === 'integer') return String(fields.value);
  if (kind === 'binary' || kind === 'connect')
    return `(${notation(fields.left)} ${fields.operator} ${notation(fields.right)})`;
  if (kind === 'unary') return `(${fields.operator}${notation(fields.operand)})`;
  const present = Object.entries(fields).filter(([, field]) => field !== undefined && field !== false);
  if (!kind && present.length === 1 && ['name', 'value'].includes(present[0][0])) return notation(present[0][1]);
  const parts = present.map(([key, field]) => `${key}=${notation(field)}`);
  return `{${[...(kind ? [kind] : []), ...parts].join(' ')}}`;
}
