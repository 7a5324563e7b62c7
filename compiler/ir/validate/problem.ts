/** Keys and indices that lead from a design to one of its parts. */
export type Path = readonly (string | number)[];

export interface IrProblem {
  readonly path: Path;
  readonly message: string;
}

const MAX_PROBLEMS = 20;

/** Collects problems, and knows the place that is being looked at. */
export class Inspector {
  readonly problems: IrProblem[] = [];
  private readonly path: (string | number)[] = [];

  get depth(): number {
    return this.path.length;
  }

  get isFull(): boolean {
    return this.problems.length >= MAX_PROBLEMS;
  }

  /** `keys` lead on from the current place. */
  report(message: string, ...keys: Path): void {
    if (!this.isFull) this.problems.push({ path: [...this.path, ...keys], message });
  }

  at<Result>(key: string | number, inspect: () => Result): Result {
    this.path.push(key);
    const result = inspect();
    this.path.pop();
    return result;
  }

  each<Item>(key: string, items: readonly Item[] | undefined, inspect: (item: Item) => void): void {
    this.at(key, () => items?.forEach((item, index) => this.at(index, () => inspect(item))));
  }
}
