import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { errorAt, warningAt } from '../../compiler/source/diagnostic.js';
import { LineIndex } from '../../compiler/source/lines.js';
import { renderDiagnostic } from '../../compiler/source/render.js';

const FILES = [
  {
    path: 'a.hdl',
    text: `y := left + right\n\tputs "日本e\u0301\x1b[2J", tabbed\n${'x + '.repeat(500)}far${' + x'.repeat(500)}${'\n'.repeat(8)}f(\n1)`,
  },
  { path: 'b.hdl', text: 'def other\n' },
];
const SOURCES = new Map(FILES.map((file) => [file.path, file]));

function at(text: string) {
  const file = FILES.find((each) => each.text.includes(text))!;
  return new LineIndex(file).span(file.text.indexOf(text), file.text.indexOf(text) + text.length);
}

const label = (text: string, words: string) => ({ span: at(text), text: words });

const DIAGNOSTICS = [
  errorAt(at('left'), 'type', 'several places', {
    label: 'this one',
    related: [label('right', 'on the same line'), label('f(\n1)', 'over two lines'), label('other', 'in another file')],
    hint: 'do something',
  }),
  warningAt(at('tabbed'), 'unused', 'after a tab, wide characters and an escape \x1b[31m'),
  errorAt(at('far'), 'type', 'in a long line'),
  {
    ...errorAt(at('left'), 'limit', 'deep in recursion'),
    trace: [
      ...Array(250)
        .fill([label('right', 'in `even`'), label('other', 'in `odd`')])
        .flat(),
      label('y', 'in `Top`'),
    ],
  },
  errorAt(undefined, 'top', 'with no place', { hint: 'still a hint' }),
  errorAt({ ...at('left'), file: 'gone.hdl' }, 'file', 'with no source', { label: 'still a label' }),
];

test('diagnostics are drawn as in the snapshot', async () => {
  await expect(DIAGNOSTICS.map((each) => `${renderDiagnostic(each, SOURCES)}\n`).join('\n')).toMatchFileSnapshot(
    'render.txt',
  );
});

test('colour adds nothing but colour', () => {
  for (const each of DIAGNOSTICS) {
    const painted = renderDiagnostic(each, SOURCES, { color: true });
    expect(painted).toContain('\x1b[1;3');
    expect(stripVTControlCharacters(painted)).toBe(renderDiagnostic(each, SOURCES));
  }
});
