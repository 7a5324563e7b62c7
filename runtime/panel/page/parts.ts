// The half of each part that is seen. `bench/` has the half that works.
import { element } from '../../waveform/page/viewer/dom.js';
import type { Order, PanelData, Part, PartOf, PartReport } from '../data.js';

export interface Widget {
  /** That of its card. A button has none, and stands among the inputs. */
  readonly title?: string;
  readonly content: readonly HTMLElement[];
  show(report: PartReport): void;
}

const SEGMENTS = 'abcdefgp';
/** A narrower picture is enlarged to this. */
const FULL_WIDTH = 640;

/** The keys that put no character in a field, as a VT100 sends them. */
const SPECIAL_KEYS: Readonly<Record<string, string>> = {
  Backspace: '\b',
  Escape: '\x1b',
  ArrowUp: '\x1b[A',
  ArrowDown: '\x1b[B',
  ArrowRight: '\x1b[C',
  ArrowLeft: '\x1b[D',
};

export function widgetsOf({ parts, ports }: PanelData, send: (order: Order) => void): Widget[] {
  return parts.map((part: Part, position): Widget => {
    switch (part.kind) {
      case 'button': {
        const { port, bit } = part.input;
        const isWhole = ports.some(({ name, width }) => name === port && width === 1);
        return pushButton(isWhole ? port : `${port}[${bit}]`, (isDown) =>
          send({ kind: 'press', part: position, isDown }),
        );
      }
      case 'seven_segment':
        return digits(part);
      case 'terminal':
        return terminal(part, (text) => send({ kind: 'type', part: position, text }));
      case 'vga':
        return screen(part);
    }
  });
}

/** Text that follows its end, unless the reader has scrolled back. */
export function scrollingText(ariaLabel: string): [HTMLElement, (text: string | undefined) => void] {
  const view = element('pre', { className: 'text', role: 'log', ariaLive: 'off', ariaLabel, tabIndex: 0 });
  const show = (text: string | undefined): void => {
    if (text === undefined) return;
    const wasAtEnd = view.scrollTop + view.clientHeight >= view.scrollHeight - 8;
    view.textContent = text;
    if (wasAtEnd) view.scrollTop = view.scrollHeight;
  };
  return [view, show];
}

function pushButton(name: string, press: (isDown: boolean) => void): Widget {
  const made = element('button', { className: 'push' }, name);
  let isHeld = false;
  const hold = (isDown: boolean): void => {
    if (isDown !== isHeld) press(isDown);
    isHeld = isDown;
  };
  made.onpointerdown = (event) => {
    if (event.button !== 0) return;
    made.setPointerCapture(event.pointerId);
    hold(true);
  };
  for (const event of ['pointerup', 'pointercancel', 'blur']) made.addEventListener(event, () => hold(false));
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    hold(event.type === 'keydown');
  };
  Object.assign(made, { onkeydown: onKey, onkeyup: onKey });
  // A screen reader clicks with neither a pointer nor a key.
  made.onclick = ({ detail }) => detail === 0 && [true, false].forEach(hold);
  return { content: [made], show: ({ isDown }) => made.setAttribute('aria-pressed', String(isDown)) };
}

function digits(part: PartOf<'seven_segment'>): Widget {
  const all = part.digits.map(({ segments }) => {
    const bars = segments.map((_, segment) => element('i', { className: SEGMENTS[segment] }));
    return element('span', { className: 'digit', role: 'img' }, ...bars);
  });
  const show = ({ digits: patterns = [] }: PartReport): void =>
    patterns.forEach((pattern, place) => {
      const isLit = (segment: number): boolean => ((pattern >>> segment) & 1) === 1;
      [...all[place].children].forEach((bar, segment) => bar.classList.toggle('on', isLit(segment)));
      all[place].ariaLabel = [...SEGMENTS].filter((_, segment) => isLit(segment)).join('') || 'dark';
    });
  const content = [element('div', { className: 'digits' }, ...all.toReversed())];
  return { title: `Digits on ${part.digits[0].segments[0].port}`, content, show };
}

function terminal({ tx, rx }: PartOf<'terminal'>, type: (text: string) => void): Widget {
  const [view, showText] = scrollingText(`Received from ${tx.port}`);
  view.classList.add('terminal');
  const note = element('small');
  const keyboard = element('textarea', { rows: 1, spellcheck: false, autocapitalize: 'off', hidden: !rx });
  Object.assign(keyboard, { ariaLabel: `Send to ${rx?.port}`, placeholder: `Type here: each key goes to ${rx?.port}` });
  const flush = (event: Event): void => {
    if (event instanceof InputEvent && event.isComposing) return;
    type(keyboard.value);
    keyboard.value = '';
  };
  for (const event of ['input', 'compositionend']) keyboard.addEventListener(event, flush);
  keyboard.onkeydown = (event) => {
    if (event.isComposing || !Object.hasOwn(SPECIAL_KEYS, event.key)) return;
    event.preventDefault();
    type(SPECIAL_KEYS[event.key]);
  };
  view.onclick = () => getSelection()?.isCollapsed && keyboard.focus();
  const show = ({ text, status = '' }: PartReport): void => {
    showText(text);
    note.textContent = status;
  };
  return { title: `Terminal on ${tx.port}`, content: [view, keyboard, note], show };
}

function screen({ line, frame }: PartOf<'vga'>): Widget {
  const size = { width: line.visible, height: frame.visible };
  const className = size.width < FULL_WIDTH ? 'monitor coarse' : 'monitor';
  const canvas = element('canvas', { className, role: 'img', ariaLabel: 'The picture', ...size });
  const note = element('small');
  const show = ({ rows, status = '' }: PartReport): void => {
    if (rows) canvas.getContext('2d')!.putImageData(new ImageData(rows.pixels, size.width), 0, rows.top);
    note.textContent = status;
  };
  return { title: `Screen, ${size.width} × ${size.height}`, content: [canvas, note], show };
}
