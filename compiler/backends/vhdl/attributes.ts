import type { Annotation, Signal } from '../../ir/design.js';
import { attributeText, lastOfEachKey } from '../hdl/annotations.js';
import { stringParts } from './code.js';
import { foldCase } from './identifiers.js';
import type { EntityNames } from './identifiers.js';

/** Only hdlc reads these, and GHDL 2.0 crashes as it synthesises an input that has any attribute. */
const BOARD_KEYS = ['pin', 'pull', 'io_standard', 'period'];

export function withoutBoardKeys({ annotations = [] }: Signal): Annotation[] {
  return annotations.filter(({ key }) => !BOARD_KEYS.includes(key));
}

/** Writes annotations as string attributes, and declares each attribute before its first use. */
export class Attributes {
  private readonly declared = new Set<string>();

  constructor(private readonly names: EntityNames) {}

  declare(annotations: readonly Annotation[] = []): string[] {
    const names = new Set(annotations.map(({ key }) => this.names.attribute(key)));
    const fresh = [...names].filter((name) => !this.declared.has(name));
    for (const name of fresh) this.declared.add(name);
    return fresh.map((name) => `attribute ${name} : string;`);
  }

  on(item: string, kind: string, annotations: readonly Annotation[] | undefined): string[] {
    return [
      ...this.declare(annotations),
      ...lastOfEachKey(annotations, foldCase).map(
        ({ key, value }) =>
          `attribute ${this.names.attribute(key)} of ${item} : ${kind} is ${stringParts(attributeText(value)).join(' & ')};`,
      ),
    ];
  }
}
