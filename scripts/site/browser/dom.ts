export { button, element } from '../../../runtime/waveform/page/viewer/dom.js';

/** An element of the page's template. */
export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Fills a list with paths. The choice stays if it is still among them, and is otherwise `fallback`. */
export function offer(list: HTMLSelectElement, paths: readonly string[], fallback: string): void {
  const chosen = paths.includes(list.value) ? list.value : fallback;
  list.replaceChildren(...paths.map((path) => new Option(path, path, false, path === chosen)));
  list.hidden = paths.length === 0;
}
