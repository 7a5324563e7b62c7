// All that version 1 of the format can hold. It never changes, so whatever the IR gains makes a file version 2.
import { optionFor } from '../../ir/shapes.js';
import type { Form } from '../../ir/shapes.js';
import { isWritten } from './write.js';

/** The tags of its variants. */
const KINDS = new Set(
  `const ref slice concat zext sext mux read not neg andr orr xorr add sub mul udiv sdiv urem srem and or xor shl lshr ashr
  eq ne ult ule ugt uge slt sle sgt sge decimal hex bin char choice assign write print check assert assume cover if case
  combinational clocked number enum clock integer real string`.split(/\s+/),
);

/** The fields of each of its records, by their names in the IR. A record with only some of another's is not listed. */
const RECORDS = [
  'top modules',
  'name at annotations external enums signals memories instances processes pinDrivers contracts stateMachines',
  'name width kind port type path init implicit pull probe annotations at',
  'name width depth probe annotations at init',
  'name width members',
  'name value',
  'name module annotations at inputs outputs',
  'port value',
  'port signal',
  'clock edge reset onReset body',
  'signal active async',
  'pin enable value at',
  'results active at requires ensures',
  'signal source at',
  'name parameters verilog vhdl model',
  'path text',
  'name register at states',
  'name at incomplete transitions',
  'to conditions',
  'holds label at',
  'key value',
  'entries',
  'file start end line column',
  'width value label unknown floating at',
  'width low args',
  'width memory args',
  'enum member',
  'value ignore label',
  'target low value crossing at',
  'memory address low value at',
  'text at',
  'condition source message values fromContract at',
  'source text',
  'subject at arms otherwise',
  'condition at body',
  'patterns at body',
  'value signed fraction',
  'value options otherwise',
  'value text',
].map((fields) => new Set(fields.split(' ')));

export function fitsVersion1(shape: Form, value: unknown): boolean {
  const parts = value as Record<string, unknown>;
  switch (shape.form) {
    case 'leaf':
      return true;
    case 'lazy':
      return fitsVersion1(shape.get(), value);
    case 'either':
      return fitsVersion1(optionFor(shape, value), value);
    case 'list':
      return (value as unknown[]).every((item) => fitsVersion1(shape.item, item));
    case 'variant': {
      const kind = parts[shape.tag] as string;
      return KINDS.has(kind) && fitsVersion1(shape.cases.get(kind)!, value);
    }
    case 'record': {
      const written = shape.fields.filter(([name, field]) => isWritten(field, parts[name]));
      const isKnown = RECORDS.some((fields) => written.every(([name]) => fields.has(name)));
      return isKnown && written.every(([name, field]) => fitsVersion1(field, parts[name]));
    }
  }
}
