/** Strings become text nodes, so a name or a message is never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(label: string, title: string, act: () => void): HTMLButtonElement {
  const onclick = (event: Event): void => {
    event.stopPropagation();
    act();
  };
  return element('button', { title, ariaLabel: title, onclick }, label);
}

export function replaceChildren(parent: Element, children: readonly Node[]): void {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}
