/** A smaller source does not repay the few milliseconds that it costs to change a flag. */
const BIG_SOURCE_CHARACTERS = 20_000;

/** Bytes of bytecode that a function runs between two looks at whether to optimise it. */
const BUDGETS = { usual: 67_584, delayed: 600_000 };

/**
 * Makes V8 wait longer before it optimises a function, while a big design is compiled. The compiler is thousands of
 * functions that each run briefly, and optimising them takes more processor time than all their work does.
 * A simulation is the opposite, and a code cache is good only for the usual flags, so the delay must end.
 */
export class JitDelay {
  private characters = 0;
  private isBig = false;
  private openWork = 0;
  private isOn = false;

  /** Call it for each file, before that is parsed. */
  noteSource(characters: number): void {
    this.characters += characters;
    if (this.characters >= BIG_SOURCE_CHARACTERS) this.noteBigDesign();
  }

  /** A short source can make one too. */
  noteBigDesign(): void {
    this.isBig = true;
    this.update();
  }

  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    this.openWork++;
    this.update();
    try {
      return await work();
    } finally {
      this.openWork--;
      this.update();
    }
  }

  private update(): void {
    const isWanted = this.openWork > 0 && this.isBig;
    // That is Node 20. Other versions have other flags, and print a complaint about one that they do not know.
    if (isWanted === this.isOn || !process.versions.v8.startsWith('11.3.')) return;
    this.isOn = isWanted;
    // An import would slow the start of every command. The function came with Node 20.16.
    process
      .getBuiltinModule?.('node:v8')
      .setFlagsFromString(`--interrupt-budget=${isWanted ? BUDGETS.delayed : BUDGETS.usual}`);
  }
}
