/** What a schematic shows, before it is laid out. */
export interface Circuit {
  readonly parts: readonly Part[];
  /** Says what was left out or merged. */
  readonly note?: string;
}

export interface Part {
  readonly shape: 'input' | 'output' | 'operator' | 'mux' | 'register' | 'memory' | 'instance' | 'logic';
  readonly title: string;
  /** Lines in small print under the title. */
  readonly details: readonly string[];
  readonly inputs: Input[];
  readonly outputs: Output[];
  /** The module whose schematic the part links to. */
  readonly module?: string;
}

export interface Output {
  readonly label?: string;
  readonly width: number;
  /** The signal that it carries, written beside the wire. */
  name?: string;
}

/** What feeds a pin. The text stands beside it: a constant, a clock's name, or which bits of the wire are used. */
export interface Source {
  readonly from?: readonly Output[];
  readonly text?: string;
}

export interface Input extends Source {
  readonly label?: string;
  readonly isClock?: boolean;
}
