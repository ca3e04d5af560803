/** How many values are gathered in one step. */
export const STEP_VALUES = 1_000;

/** Work that can be done ahead, a step at a time, and is finished at once when its result is needed. */
export class Gradual<Result> {
  readonly #steps: Generator<void, Result>;
  #last: IteratorResult<void, Result> | undefined;

  constructor(steps: Generator<void, Result>) {
    this.#steps = steps;
  }

  /** Whether more steps remain. */
  step(): boolean {
    if (!this.#last?.done) this.#last = this.#steps.next();
    return !this.#last.done;
  }

  get result(): Result {
    while (!this.#last?.done) this.step();
    return this.#last.value;
  }
}

/** Does the work once for each key. */
export function gradually<Key extends object, Result>(
  work: (key: Key) => Generator<void, Result>,
): (key: Key) => Gradual<Result> {
  const known = new WeakMap<Key, Gradual<Result>>();
  return (key) => {
    const gradual = known.get(key) ?? new Gradual(work(key));
    known.set(key, gradual);
    return gradual;
  };
}
