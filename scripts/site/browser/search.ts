// The search box of every page. The manual's text is large, so `sections.ts` is loaded when the box is first used.
import { byId, element } from './dom.js';

const box = byId<HTMLInputElement>('search-box');
const results = byId('search-results');
const area = box.parentElement!;

function loadSections(): void {
  document.head.append(element('script', { src: `${document.body.dataset.root}assets/sections.js` }));
}

box.addEventListener('focus', loadSections, { once: true });
if (document.activeElement === box) box.dispatchEvent(new Event('focus'));

area.addEventListener('keydown', (event) => {
  const stops = [box, ...results.querySelectorAll('a')];
  const position = stops.findIndex((stop) => stop === document.activeElement);
  if (event.key === 'ArrowDown') stops[position + 1]?.focus();
  else if (event.key === 'ArrowUp') stops[position - 1]?.focus();
  else if (event.key === 'Enter') stops[Math.max(position, 1)]?.click();
  else if (event.key === 'Escape') stops[position]?.blur();
  else return;
  event.preventDefault();
});

// The results show while the focus is among them, and Safari gives none to a link that is clicked.
results.addEventListener('mousedown', (event) => event.preventDefault());
results.addEventListener('click', () => box.blur());

document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target !== document.body) return;
  event.preventDefault();
  box.focus();
});
