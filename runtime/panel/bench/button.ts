import type { PartOf, PartReport } from '../data.js';
import { writeCell } from './device.js';
import type { Device } from './device.js';

export class Button implements Device {
  private isDown = false;
  private isHeld = false;
  private pressedIn = 0;

  /** If it `awaitsEdge`, a press lasts until a cycle has seen it, however slowly the design runs. */
  constructor(
    private readonly memory: Int32Array,
    private readonly part: PartOf<'button'>,
    private readonly awaitsEdge: boolean,
  ) {
    this.move(false);
  }

  press(isHeld: boolean, cycle: number): void {
    this.isHeld = isHeld;
    if (isHeld) this.pressedIn = cycle;
    if (isHeld || !this.awaitsEdge || cycle > this.pressedIn) this.move(isHeld);
  }

  releaseIfDue(cycle: number): boolean {
    const isDue = this.isDown && !this.isHeld && cycle > this.pressedIn;
    if (isDue) this.move(false);
    return isDue;
  }

  report(): PartReport {
    return { isDown: this.isDown };
  }

  private move(isDown: boolean): void {
    this.isDown = isDown;
    writeCell(this.memory, this.part.input, Number(isDown !== this.part.isActiveLow));
  }
}
