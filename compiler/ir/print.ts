import { isList } from './annotations.js';
import { spellBits, spellRange } from './bits.js';
import type {
  Annotation,
  Clocking,
  Data,
  Design,
  ExternalParameter,
  Instance,
  Memory,
  Module,
  Process,
  Signal,
} from './design.js';
import type { BinaryOp, Constant, EnumLabel, Expr, UnaryOp } from './expression.js';
import { spellPath } from './names.js';
import { byKind } from './process.js';
import type { Program, Step, Variable } from './program.js';
import type { Pattern, Text } from './statement.js';

/** The text form of the IR, for people and for snapshots. Shared expressions are written out at each use. */
export function printDesign(design: Design): string {
  return design.modules.map(printModule).join('\n');
}

function printParameter(parameter: ExternalParameter): string {
  const head = `parameter ${parameter.name}`;
  if (parameter.kind !== 'integer' || !parameter.width) return `${head} = ${printData(parameter.value)}`;
  if (parameter.boolean) return `${head} = ${parameter.value === 1n}`;
  return `${head}: ${parameter.signed ? 'signed ' : ''}${parameter.width} = ${parameter.value}`;
}

export function printModule(module: Module): string {
  const { external } = module;
  const lines = [
    ...(external?.parameters ?? []).map(printParameter),
    ...(external?.clock ? [`period ${external.clock.numerator}/${external.clock.denominator}`] : []),
    ...module.enums.map(
      ({ name, width, members }) =>
        `enum ${name}: ${width} { ${members.map(({ name, value }) => `${name} = ${value}`).join(', ')} }`,
    ),
    ...module.signals.map(printSignal),
    ...module.memories.map(printMemory),
    ...module.instances.flatMap(printInstance),
    ...(module.pinDrivers ?? []).map(
      ({ pin, enable, value }) => `drive ${pin} := ${printExpr(value)} where ${printExpr(enable)}`,
    ),
    ...module.processes.flatMap(printProcess),
    ...(module.sequencers ?? []).flatMap((sequencer) =>
      block(`sequencer ${sequencer.name} on ${printClocking(sequencer)}`, [
        ...(sequencer.start ? [`start ${printExpr(sequencer.start)}`] : []),
        ...(sequencer.stop ? [`stop ${printExpr(sequencer.stop)}`] : []),
        ...programLines(sequencer.program),
      ]),
    ),
    ...(module.contracts ?? []).flatMap(({ results, active, requires, ensures }) =>
      block(`contract ${results.join(', ')} where ${active}`, [
        ...requires.map(({ signal }) => `requires ${signal}`),
        ...ensures.map(({ signal }) => `ensures ${signal}`),
      ]),
    ),
  ];
  const head = external ? `extern module ${module.name} is ${external.name}` : `module ${module.name}`;
  return `${block(head + printAnnotations(module.annotations), lines).join('\n')}\n`;
}

export function printProgram(program: Program): string {
  return `${programLines(program).join('\n')}\n`;
}

function printProcess(process: Process): string[] {
  const lines = printSteps(process.body);
  return byKind(process, {
    combinational: () => (lines.length === 1 ? lines : block('comb', lines)),
    latch: () => block('latch', lines),
    clocked: (clocked) => {
      const onReset = clocked.onReset.length > 0 ? block('on reset', printSteps(clocked.onReset)) : [];
      return block(`on ${printClocking(clocked)}`, [...onReset, ...lines]);
    },
  });
}

export function printExpr(expr: Expr): string {
  switch (expr.op) {
    case 'const':
      return printConstant(expr);
    case 'ref':
      return expr.name;
    case 'slice':
      return printExpr(expr.args[0]) + spellRange(expr.low, expr.width);
    case 'read':
      return `${expr.memory}[${printExpr(expr.args[0])}]`;
    case 'zext':
    case 'sext':
      return `${expr.op}(${printExpr(expr.args[0])}, ${expr.width})`;
    default:
      expr.op satisfies UnaryOp | BinaryOp | 'concat' | 'mux';
      return `${expr.op}(${printList(expr.args)})`;
  }
}

function block(head: string, lines: readonly string[]): string[] {
  return [head, ...indent(lines), 'end'];
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function printList(exprs: readonly Expr[]): string {
  return exprs.map(printExpr).join(', ');
}

function printLabel(label: EnumLabel): string {
  return `${label.enum}.${label.member}`;
}

function printConstant({ width, value, label, unknown, floating }: Constant): string {
  if (unknown || floating) return `b"${spellBits(width, value, { x: unknown, z: floating })}"`;
  return label ? printLabel(label) : `${width}'${value}`;
}

function printPattern({ value, ignore, label }: Pattern, width: number): string {
  if (ignore) return `b"${spellBits(width, value, { '?': ignore })}"`;
  return label ? printLabel(label) : String(value);
}

function printData(data: Data): string {
  if (typeof data === 'string') return JSON.stringify(data);
  if (data === null || typeof data !== 'object') return String(data);
  if (isList(data)) return `[${data.map(printData).join(', ')}]`;
  return `{${data.entries.map(({ key, value }) => `${key}: ${printData(value)}`).join(', ')}}`;
}

function printAnnotations(entries: readonly Annotation[] | undefined): string {
  return entries?.length ? ` @${printData({ entries })}` : '';
}

/** `name: width`, the type, and the source's name where it differs. A `%` marks what the compiler made. */
function printDeclaration({ name, width, type, path }: Variable): string {
  const words = [`${path ? '' : '%'}${name}: ${width}`];
  if (type?.kind === 'number') {
    if (type.signed) words.push('signed');
    if (type.fraction) words.push(`fraction ${type.fraction}`);
  } else if (type) words.push(type.kind === 'enum' ? type.name : 'clock');
  if (path && spellPath(path) !== name) words.push(`is ${spellPath(path)}`);
  return words.join(' ');
}

function printSignal(signal: Signal): string {
  const { kind, port, init, initUnknown, pull, pulls, probe } = signal;
  const words = [
    signal.implicit && 'implicit',
    port,
    kind === 'register' ? 'reg' : !port && kind,
    printDeclaration(signal),
    init !== undefined && `init ${init}`,
    initUnknown !== undefined && `unknown ${initUnknown}`,
    pull && `pull ${pull}`,
    pulls && `pull up ${pulls.up} down ${pulls.down}`,
    probe && `probe ${probe.join('.')}`,
  ];
  return words.filter(Boolean).join(' ') + printAnnotations(signal.annotations);
}

function printMemory({ name, width, depth, init, initUnknown, probe, annotations }: Memory): string {
  const extras =
    (init ? ` init [${init.join(', ')}]` : '') +
    (initUnknown ? ` unknown [${initUnknown.join(', ')}]` : '') +
    (probe ? ` probe ${probe.join('.')}` : '');
  return `mem ${name}: ${depth} x ${width}${extras}${printAnnotations(annotations)}`;
}

function printInstance({ name, module, inputs, outputs, offsets, annotations }: Instance): string[] {
  const places = new Map(offsets?.map(({ port, low }) => [port, ` from ${low}`]));
  return block(`instance ${name}: ${module}${printAnnotations(annotations)}`, [
    ...inputs.map(({ port, value }) => `${port} <- ${printExpr(value)}`),
    ...outputs.map(({ port, signal }) => `${port} -> ${signal}${places.get(port) ?? ''}`),
  ]);
}

function printClocking({ clock, edge, reset }: Clocking): string {
  return `${edge} ${clock}${reset ? `, ${reset.async ? 'async ' : ''}reset ${reset.active} ${reset.signal}` : ''}`;
}

function printText(text: Text): string {
  const parts = text.map((part) => {
    if (typeof part === 'string') return JSON.stringify(part);
    const value = printExpr(part.value);
    if (part.format === 'choice') {
      const options = part.options.map((option) => `${option.value}: ${printText(option.text)}, `).join('');
      return `choice(${value}, ${options}else: ${printText(part.otherwise)})`;
    }
    if (part.format !== 'decimal') return `${part.format satisfies 'hex' | 'bin' | 'char'}(${value})`;
    return `decimal(${value}${part.signed ? ', signed' : ''}${part.fraction ? `, fraction ${part.fraction}` : ''})`;
  });
  return parts.join(' ') || '""';
}

function programLines({ variables, body, procedures, hostFunctions }: Program): string[] {
  const declare = (variable: Variable): string => `var ${printDeclaration(variable)}`;
  return [
    ...hostFunctions.map(({ name, parameters }) => `host ${name}(${parameters.map(({ name }) => name).join(', ')})`),
    ...procedures.flatMap(({ name, variables, parameterCount, depth, body }) =>
      block(`proc ${name}(${variables.slice(0, parameterCount).map(printDeclaration).join(', ')}), depth ${depth}`, [
        ...variables.slice(parameterCount).map(declare),
        ...printSteps(body),
      ]),
    ),
    ...variables.map(declare),
    ...printSteps(body),
  ];
}

function printSteps(body: readonly Step[]): string[] {
  return body.flatMap(printStep);
}

function section(head: string, body: readonly Step[]): string[] {
  return [head, ...indent(printSteps(body))];
}

function printStep(step: Step): string | string[] {
  switch (step.kind) {
    case 'assign': {
      const { low, value } = step;
      const from = typeof low === 'number' ? low : printExpr(low);
      const part = low === 0 ? '' : ` from ${from}`;
      return `${step.target}${part} := ${step.crossing ? 'crossing ' : ''}${printExpr(value)}`;
    }
    case 'write':
      return `${step.memory}[${printExpr(step.address)}]${step.low ? ` from ${step.low}` : ''} := ${printExpr(step.value)}`;
    case 'print':
      return step.finish ? 'finish' : `print ${printText(step.text)}`;
    case 'check':
      return `${step.check} ${printExpr(step.condition)}${step.message ? `, ${printText(step.message)}` : ''}`;
    case 'if':
    case 'case': {
      const arms =
        step.kind === 'if'
          ? step.arms.flatMap((arm, index) =>
              section(`${index ? 'elsif' : 'if'} ${printExpr(arm.condition)}`, arm.body),
            )
          : step.arms.flatMap(({ patterns, body }) =>
              section(`when ${patterns.map((pattern) => printPattern(pattern, step.subject.width)).join(', ')}`, body),
            );
      const head = step.kind === 'case' ? [`case ${printExpr(step.subject)}`] : [];
      return [...head, ...arms, ...(step.otherwise.length > 0 ? section('else', step.otherwise) : []), 'end'];
    }
    case 'loop':
      return [...section('loop', step.body), ...(step.tail.length > 0 ? section('tail', step.tail) : []), 'end'];
    case 'fork':
      return [...section(['fork', ...step.own].join(' '), step.body), 'end'];
    case 'pause':
      return `pause ${printExpr(step.count)}${step.clock ? ` on ${step.clock}` : ''}`;
    case 'call':
    case 'host':
      return `${step.results.length > 0 ? `${step.results.join(', ')} := ` : ''}${step.kind} ${step.callee}(${printList(step.args)})`;
    case 'collection':
      return `${step.results.length > 0 ? `${step.results.join(', ')} := ` : ''}${step.keyWidth > 0 ? 'map' : 'queue'} ${step.operation}(${printList(step.args)})`;
    case 'return':
      return `return ${printList(step.values)}`.trimEnd();
    case 'pulse':
      return `pulse ${printStep(step.assign)} on ${step.clock}`;
    case 'wait':
      return `wait ${step.picoseconds} ps`;
    case 'random':
      return `${step.target} := random`;
    default:
      return step.kind satisfies 'break' | 'next' | 'finish' | 'sync' | 'join' | 'defer';
  }
}
