// A serial terminal: 8 data bits, no parity, 1 stop bit. It prints each line that it receives.
export default class Terminal {
  /** Cycles since the start bit began; undefined while the line is idle. */
  elapsed;
  byte = 0;
  text = '';
  lines = 0;

  constructor({ parameters, print }) {
    this.period = parameters.CYCLES_PER_BIT;
    this.print = print;
  }

  tick({ rx }) {
    if (this.elapsed === undefined && rx) return;
    this.elapsed ??= 0;
    if (this.elapsed % this.period === this.period >> 1) this.sample(Math.floor(this.elapsed / this.period), rx);
    if (this.elapsed !== undefined) this.elapsed++;
    return { lines: this.lines % 256 };
  }

  /** Bit 0 of a frame is the start bit, and bit 9 the stop bit. */
  sample(position, level) {
    if (position < 9) {
      this.byte = (level << 7) | (this.byte >> 1);
      return;
    }
    if (!level) throw new Error('a frame has no stop bit');
    this.elapsed = undefined;
    if (this.byte !== 10) {
      this.text += String.fromCharCode(this.byte);
      return;
    }
    this.print(this.text);
    this.text = '';
    this.lines++;
  }
}
