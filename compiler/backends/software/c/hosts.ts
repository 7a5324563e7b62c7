import type { HostFunction } from '../../../ir/program.js';
import { isPayloadText } from '../program.js';
import type { HostEvent } from '../program.js';
import { bodyOf, HostFunctions } from '../standalone/contents.js';
import { legalNames } from '../standalone/identifiers.js';
import { legalField } from './identifiers.js';
import type { CMessages } from './messages.js';
import { cFunction } from './source.js';
import type { CSource } from './source.js';
import { declaration, isWide, load, parameter, scalarType, store } from './values.js';

const HEADERS = ['math.h', 'stdbool.h', 'stdio.h', 'stdlib.h', 'string.h'];
const STRING = 'const char *';

const isInclude = (line: string): boolean => /^\s*#\s*include\b/.test(line);

/** The `extern def`s of a program, as C functions. */
export class CHosts {
  private readonly functions = new HostFunctions();

  constructor(
    private readonly source: CSource,
    private readonly messages: CMessages,
  ) {}

  /** Statements that answer an event whose payload is `p`. */
  answer({ callee, args }: HostEvent): string[] {
    const { source } = this;
    const { parameters, result } = callee;
    const names = parameters.map((_, index) => `argument${index}`);
    const passed = result && isWide(result) ? [...names, 'result'] : names;
    const call = `${source.own(this.functions.nameOf(callee))}(${passed.join(', ')});`;
    return [
      ...parameters.map(
        (shape, index) => `${shape.isString ? STRING + names[index] : declaration(shape, names[index])};`,
      ),
      ...(result ? [`${declaration(result, 'result')}${isWide(result) ? ' = {0}' : ''};`] : []),
      ...args.flatMap((field, index) =>
        isPayloadText(field) ? [] : load(source, parameters[index], names[index], ['p', field.offset]),
      ),
      ...this.messages.strings(
        new Map(args.flatMap((text, index) => (isPayloadText(text) ? [[names[index], text]] : []))),
      ),
      result && !isWide(result) ? `result = ${call}` : call,
      ...(result ? store(source, result, 'result', ['p', 0]) : []),
    ];
  }

  /** The headers that the bodies may count on, and those that they name. */
  includes(): string[] {
    const { all } = this.functions;
    const named = all.flatMap(([callee]) => bodyOf(callee, 'c').filter(isInclude));
    return all.length > 0 ? [...new Set([...HEADERS.map((header) => `#include <${header}>`), ...named])] : [];
  }

  definitions(): string[] {
    return this.functions.all.map(([callee, name]) => this.definition(callee, name));
  }

  private definition(callee: HostFunction, name: string): string {
    const { parameters, result } = callee;
    const isFilled = result !== undefined && isWide(result);
    const names = legalNames(
      parameters.map((each) => each.name),
      (wanted) => (isFilled && wanted === 'result' ? 'result_' : legalField(wanted)),
    );
    const declared = parameters.map((shape, index) =>
      shape.isString ? STRING + names[index] : parameter(shape, names[index]),
    );
    if (isFilled) declared.push(declaration(result, 'result'));
    const returned = result && !isFilled ? scalarType(result) : 'void';
    return cFunction(`static ${returned} ${this.source.own(name)}(${declared.join(', ') || 'void'})`, [
      ...names.map((unused) => `(void)${unused};`),
      ...bodyOf(callee, 'c').filter((line) => !isInclude(line)),
    ]);
  }
}
