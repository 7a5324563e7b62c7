/** Random designs and stimuli, each written as hdlc and as Verilog, so that Icarus's `force` and `release` judge ours. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { RunOptions } from '../../../../runtime/simulator/options.js';
import { compileText, messagesOf, passTests } from '../../../support/hdl.js';
import { Random } from '../../../support/random.js';
import { inFolder, run } from '../../../support/tools.js';

type Both = readonly [hdl: string, verilog: string];

const LANES = ['u0', 'u1', 'u2'];
const WORDS = 4;
const ACTIONS = 50;

const times = <Item>(count: number, make: (index: number) => Item) => Array.from({ length: count }, (_, i) => make(i));
const side = (lines: readonly Both[], which: 0 | 1) => lines.map((line) => line[which]).join('\n');

class Writer {
  readonly random: Random;
  readonly width: number;
  readonly wires = times(5, (index) => `w${index}`);
  readonly registers = times(3, (index) => `r${index}`);

  constructor(seed: number) {
    this.random = new Random(`forces ${seed}`);
    this.width = this.random.pick([2, 5, 8, 32, 41]);
  }

  number(width = this.width): Both {
    const value = this.random.bits(width);
    return [`${value}`, `${width}'d${value}`];
  }

  /** Many are what a pass would fold away: constants, copies and identities. */
  expression(names: readonly string[]): Both {
    const { random } = this;
    const [a, b, c] = times(3, () => random.pick(names));
    const same = (text: string): Both => [text, text];
    return random.pick<Both>([
      this.number(),
      same(a),
      same(a),
      same(`${a} ^ ${b}`),
      same(`${a} & ${b}`),
      same(`${a} >> 1`),
      same(`${c}[0] ? ${a} : ${b}`),
      same(`${a} < ${b} ? ${c} : ${a}`),
      [`${a} +% ${b}`, `${a} + ${b}`],
      [`m[${a}[1..0]]`, `m[${a}[1:0]]`],
    ]);
  }

  lane(): Both[] {
    const { random, width, wires, registers } = this;
    const [type, range] = [`UInt(${width})`, `[${width - 1}:0]`];
    const known = ['a', 'held', ...registers];
    const lines: Both[] = [
      [
        `module Lane\ninput open: Bool\ninput a: ${type}\noutput y: ${type}`,
        `module Lane(input clk, open, input ${range} a, output ${range} y);`,
      ],
      [`latch held: ${type}, init: 0`, `reg ${range} held = 0;`],
      [
        `mem m: Vec(${WORDS}, ${type}) = [1, 2, 3, 0]`,
        `reg ${range} m [0:3]; initial begin m[0] = 1; m[1] = 2; m[2] = 3; m[3] = 0; end`,
      ],
      ...registers.map((name): Both => [`reg ${name}: ${type}, init: 1`, `reg ${range} ${name} = 1;`]),
    ];
    for (const name of wires) {
      const [hdl, verilog] = this.expression(known);
      const through = `function ${range} to_${name}(input ${range} x); to_${name} = x; endfunction`;
      // A function that reads a memory is not run again when that changes, so only its argument does.
      const driven = random.chance(0.2) ? `to_${name}(${verilog}); ${through}` : `${verilog};`;
      lines.push([`wire ${name}: ${type} = ${hdl}`, `wire ${range} ${name}; assign ${name} = ${driven}`]);
      known.push(name);
    }
    for (const name of registers) {
      const [hdl, verilog] = this.expression(known);
      const enable = random.chance(0.5) && `${random.pick(known)}[1]`;
      lines.push([
        `${name} := ${hdl}${enable ? ` if ${enable}` : ''}`,
        `always @(posedge clk) ${enable ? `if (${enable}) ` : ''}${name} <= ${verilog};`,
      ]);
    }
    const [address, data, enable] = times(3, () => random.pick(known));
    if (random.chance(0.5)) {
      lines.push([
        `m[${address}[1..0]] := ${data} if ${enable}[0]`,
        `always @(posedge clk) if (${enable}[0]) m[${address}[1:0]] <= ${data};`,
      ]);
    }
    const [hdl, verilog] = this.expression(known);
    const source = random.pick(registers);
    return [
      ...lines,
      [`held := ${source} if open`, `always @* if (open) held = ${source};`],
      [`y := (${hdl}) ^ held\nend`, `assign y = (${verilog}) ^ held;\nendmodule`],
    ];
  }

  /** Verilog makes one net of a port and a plain name that is wired to it, so each input gets an inverter. */
  top(): Both[] {
    const [type, range] = [`UInt(${this.width})`, `[${this.width - 1}:0]`];
    return [
      [
        `module Top\ninput open: Bool\ninput a: ${type}\noutput y: ${type}`,
        `module Top(input clk, open, input ${range} a, output ${range} y);`,
      ],
      ...LANES.map((name, index): Both => {
        const before = LANES[index - 1];
        return [
          `${name} = Lane.new(open: open, a: ~${before ? `${before}.y` : 'a'})`,
          `wire ${range} ${name}_y; Lane ${name}(clk, open, ~${before ? `${before}_y` : 'a'}, ${name}_y);`,
        ];
      }),
      [`y := ${LANES.at(-1)}.y\nend`, `assign y = ${LANES.at(-1)}_y;\nendmodule`],
    ];
  }

  stimulus(): Both[] {
    const { random, width, wires, registers } = this;
    const inside = (names: readonly string[]) => `dut.${random.pick(LANES.slice(0, 2))}.${random.pick(names)}`;
    const state = [...registers, 'held'];
    const targets = times(6, () => inside([...wires, ...state, ...state, 'a', 'y']));
    // Icarus 11 keeps one forced value for a signal, so the bits of one are forced in one range only.
    const places = [...new Set(targets)].map((name): [Both, number] => {
      const low = random.between(0, width - 1);
      const high = random.between(low, width - 1);
      const isPart = random.chance(0.3);
      return isPart ? [[`${name}[${high}..${low}]`, `${name}[${high}:${low}]`], high - low + 1] : [[name, name], width];
    });
    const shown = LANES.flatMap((lane) => ['a', 'y', ...wires, ...state].map((name) => `dut.${lane}.${name}`));
    const show: Both = [`show(dut)`, `#1 $display("${shown.map(() => '%0d').join(' ')}", ${shown.join(', ')});`];
    const actions = times(ACTIONS, (): Both[] => {
      const [[hdl, verilog], size] = random.pick(places);
      const [part, whole] = [this.number(size), this.number()];
      const written = random.pick([
        inside(state),
        random.pick(targets),
        inside([`m[${random.between(0, WORDS - 1)}]`]),
      ]);
      const write: Both = [`${written} := ${whole[0]}`, `${written} = ${whole[1]};`];
      const step: Both = ['step', 'clk = 1; #1 clk = 0;'];
      const action = random.pick<Both>([
        [`force ${hdl}, ${part[0]}`, `force ${verilog} = ${part[1]};`],
        [`release ${hdl}`, `release ${verilog};`],
        /\.(r\d|held|m\[\d])$/.test(written) ? write : step,
        [`dut.a := ${whole[0]}`, `a = ${whole[1]};`],
        ['dut.open := true\nwait 1.ps\ndut.open := false', 'open = 1; #1 open = 0;'],
        step,
        step,
      ]);
      return [action, show];
    });
    const text = shown.map((name) => `#{${name}}`).join(' ');
    return [
      [
        `test "forces" do\ndut = Top.new\ndef show(dut)\nputs "${text}"\nend`,
        `module bench; reg clk = 0, open = 0; reg [${width - 1}:0] a = 0; Top dut(clk, open, a, );\ninitial begin #1;`,
      ],
      // The edge of a test's reset.
      ['', 'clk = 1; #1 clk = 0; #1;'],
      ...actions.flat(),
      ['end', 'end\nendmodule'],
    ];
  }
}

export function randomForces(seed: number) {
  const writer = new Writer(seed);
  return { design: [...writer.lane(), ...writer.top()], stimulus: writer.stimulus() };
}

/** `isImported` gives hdlc the Verilog design too. */
export async function checkForces(seed: number, isImported: boolean, options: RunOptions = {}) {
  const { design, stimulus } = randomForces(seed);
  const files = [
    { path: 'design.v', text: side(design, 1) },
    { path: 'bench.v', text: side(stimulus, 1) },
  ];
  const source = `${isImported ? 'require "design.v"' : side(design, 0)}\n${side(stimulus, 0)}`;
  const [expected, compilation] = inFolder(files, (folder) => {
    const built = run('iverilog', ['design.v', 'bench.v'], folder);
    assert(built.status === 0, `Icarus refuses it: ${built.stderr}`);
    const compiled = compileText(source, { fourState: options.fourState }, join(folder, 'test.hdl'));
    return [run('vvp', ['-n', 'a.out'], folder).stdout.trim().split('\n'), compiled] as const;
  });
  assert(!messagesOf(compilation, 'error'), messagesOf(compilation, 'error'));
  const printed = (await passTests(compilation, options)).split('\n');
  assert(expected.length === ACTIONS, `Icarus stopped early: ${expected.at(-1)}`);
  // No value is unknown, but Icarus 11 may show a net as `X` or `Z` after acting on part of it, though its readers are right.
  const differs = (line: string, index: number) =>
    !new RegExp(`^${line.replaceAll(/[XZ]/g, '\\d+')}$`).test(printed[index]);
  const first = expected.findIndex(differs);
  assert(first < 0, `after action ${first}:\n${printed[first]}\nand in Icarus:\n${expected[first]}\n${source}`);
}
