import type { Design, Module } from '../../ir/design.js';
import { NameSupply } from '../../ir/names.js';
import { boxUnits } from '../hdl/box-units.js';
import { assignNames, innerNames, modulesByRank, portsByRank } from '../hdl/naming.js';

/** Verilog-2005, SystemVerilog-2017, and the few more that Icarus reserves. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0
  highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
  instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randomize randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0
  rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled
  signed small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1
  sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri
  tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var
  vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor
  xor`.split(/\s+/),
);

/** Verilator misreads these even when they are escaped. */
const UNUSABLE = ['mailbox', 'process', 'semaphore', 'std', 'super', 'this'];

/** Verilator warns of a top-level port that is a common word of C++. */
const CPP_WORDS = new Set(
  `abort alignas alignof and and_eq asm atomic_cancel atomic_commit atomic_noexcept auto bit_vector bitand bitor bool
  break case catch cdecl char char16_t char32_t class compl complex concept const const_cast const_iterator
  const_reference constexpr continue decltype default delete deque do double dynamic_cast else enum explicit export extern
  false far float for friend goto huge if import inline int interrupt iterator list long map module mutable namespace near
  new noexcept not not_eq nullptr operator or or_eq override pascal private protected public queue reference register
  reinterpret_cast requires restrict return sc_clock sc_in sc_inout sc_out sc_signal sensitive sensitive_neg
  sensitive_pos set short signed sizeof stack static static_assert static_cast struct switch synchronized template
  thread_local throw transaction_safe transaction_safe_dynamic true try type_info typedef typeid typename uint16_t
  uint32_t uint8_t union unsigned using vector virtual void volatile wchar_t while xor xor_eq`.split(/\s+/),
);

export function isKeyword(name: string): boolean {
  return KEYWORDS.has(name) || UNUSABLE.includes(name);
}

export function isCppWord(name: string): boolean {
  return CPP_WORDS.has(name);
}

/** A name that must be kept: as an escaped identifier if it is not a plain one. */
export function escaped(name: string): string {
  return KEYWORDS.has(name) || !/^[A-Za-z_][\w$]*$/.test(name) ? `\\${name} ` : name;
}

/** The Verilog names within one module. */
export class ModuleNames {
  private readonly supply: NameSupply;
  private readonly names = new Map<string, string>();
  private readonly members = new Map<string, string>();

  constructor(module: Module, reserved: readonly string[]) {
    const taken = module.external ? [] : [...UNUSABLE, ...reserved];
    const legalise = (name: string): string => (KEYWORDS.has(name) || taken.includes(name) ? `${name}_` : name);
    this.supply = new NameSupply(taken);
    assignNames(portsByRank(module), this.supply, (name) => (taken.includes(name) ? `${name}_` : name), this.names);
    this.supply.reserve(KEYWORDS);
    assignNames(innerNames(module), this.supply, legalise, this.names);
  }

  of(name: string): string {
    return this.members.get(name) ?? escaped(this.names.get(name)!);
  }

  /** The name that a signal had before `rename`, which nothing else has. */
  own(name: string): string {
    return escaped(this.names.get(name)!);
  }

  /** Makes a signal a member of a struct, or a word of an array. */
  rename(name: string, member: string): void {
    this.members.set(name, member);
  }

  has(name: string): boolean {
    return this.supply.has(name);
  }

  fresh(wanted: string): string {
    return this.supply.claim(wanted);
  }
}

/** The Verilog names of a design. Modules differ in more than case, because each names a file. */
export class VerilogNames {
  readonly fileStems = new NameSupply([], (name) => name.toLowerCase());
  private readonly modules = new Map<string, string>();
  private readonly inside = new Map<string, ModuleNames>();

  private readonly units = new NameSupply([], (name) => name.toLowerCase());
  private readonly hiding = new Set<string>();

  constructor(design: Design, { isHarness = false } = {}) {
    const supply = this.units;
    for (const { name, external } of design.modules) {
      if (!external) continue;
      this.modules.set(name, external.name);
      if (!supply.has(external.name)) supply.claim(external.name);
    }
    const ranked = modulesByRank(design);
    // A name that differs only in case is no clash, since a box's helper has no file of its own.
    const folded = new Set(ranked.map((name) => name.toLowerCase()));
    for (const unit of boxUnits(design, 'verilog', isHarness)) {
      const isTaken = ranked.includes(unit) || !folded.has(unit.toLowerCase());
      if (isTaken && !supply.has(unit)) supply.claim(unit);
    }
    assignNames(ranked, supply, undefined, this.modules);
    for (const name of ranked) this.fileStems.claim(this.stem(name));

    for (const module of design.modules) {
      // Verilator refuses a port of the top that has the top's own name.
      this.inside.set(module.name, new ModuleNames(module, module.name === design.top ? [this.stem(design.top)] : []));
    }
    const labels = design.modules.flatMap(({ name, instances }) =>
      instances.map((instance) => [instance.module, this.within(name).of(instance.name)]),
    );
    for (const [module, label] of labels) if (this.within(module).has(label)) this.hiding.add(module);
    // Claimed, so that no temporary hides one later.
    for (const [module, label] of labels) if (!this.within(module).has(label)) this.within(module).fresh(label);
  }

  /** Whether something in the module has the name of an instance of it, which Verilator warns of. */
  hidesItsInstance(module: string): boolean {
    return this.hiding.has(module);
  }

  /** Whether a module, a file or a part of a black box has this name. */
  isUnit(name: string): boolean {
    return this.units.has(name) || this.fileStems.has(name);
  }

  stem(module: string): string {
    return this.modules.get(module)!;
  }

  module(name: string): string {
    return escaped(this.stem(name));
  }

  within(module: string): ModuleNames {
    return this.inside.get(module)!;
  }
}
