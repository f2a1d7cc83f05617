import type { Scalar, Value } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Instance, Reader, Writer } from '../../fmi/instance';

interface View {
  variables: readonly Variable[];
  read: Reader;
  values: Value[];
  isDiscrete: boolean;
}

/** Where a view shows a value that was written. */
interface Echo {
  values: Value[];
  index: number;
  slot: number;
}

/** Co-Simulation forbids reading between a write and the next step, so readers then get the values from before, with what was written. */
export class HeldValues {
  isHeld = false;
  private readonly views: View[] = [];
  /** Those of derivatives, which no write changes. */
  private readonly sideViews: Pick<View, 'read' | 'values'>[] = [];

  constructor(private readonly fmu: Instance) {}

  /** Readers of the same variables share a view, so that those are read only once before a write. */
  private viewOf(variables: readonly Variable[]): View {
    const isSame = ({ variables: own }: View): boolean =>
      own.length === variables.length && own.every((variable, i) => variable === variables[i]);
    const isDiscrete = variables.every(({ variability }) => variability !== 'continuous');
    const known = this.views.find(isSame);
    if (!known) this.views.push({ variables, read: this.fmu.reader(variables), values: [], isDiscrete });
    return known ?? this.views.at(-1)!;
  }

  reader(variables: readonly Variable[]): Reader {
    const view = this.viewOf(variables);
    return (into) => {
      if (!this.isHeld) view.read(into);
      else for (let i = 0; i < view.values.length; i++) into[i] = view.values[i]!;
    };
  }

  /** For a reader of derivatives. The result holds until the next call. */
  keep(read: Reader): () => readonly Value[] {
    const values: Value[] = [];
    this.sideViews.push({ read, values });
    return () => {
      if (!this.isHeld) read(values);
      return values;
    };
  }

  /** Writes outside an event. The readers must all have been made before its first use. */
  writer(variables: readonly Variable[]): Writer {
    const write = this.fmu.writer(variables);
    let echoes: Echo[] | undefined;
    return (values) => {
      this.hold();
      write(values);
      show((echoes ??= this.echoesOf(variables)), values);
    };
  }

  /** Until the next step, the readers get these values in place of the FMU's. */
  assume(variables: readonly Variable[], values: readonly Value[]): void {
    this.hold();
    show(this.echoesOf(variables), values);
  }

  private echoesOf(written: readonly Variable[]): Echo[] {
    const slots = new Map(written.map(({ name }, slot) => [name, slot]));
    return this.views.flatMap(({ variables, values }) =>
      variables.flatMap(({ name }, index) => (slots.has(name) ? { values, index, slot: slots.get(name)! } : [])),
    );
  }

  /**
   * For a write that tiny steps will follow, after which `adoptJumps` takes all discrete values anew. So those are not
   * read now: a read would make an exported controller run its timers before it has the inputs of their instant.
   */
  holdContinuous(): void {
    if (!this.isHeld) for (const { read, values, isDiscrete } of this.views) if (!isDiscrete) read(values);
    this.isHeld = true;
  }

  private hold(): void {
    if (this.isHeld) return;
    for (const { read, values } of this.views) read(values);
    this.readSideViews();
    this.isHeld = true;
  }

  private readSideViews(): void {
    for (const { read, values } of this.sideViews) read(values);
  }

  /** The FMU may be read again. */
  release(): void {
    this.isHeld = false;
  }

  /** What the FMU says now, whatever is held. */
  peek(): Value[][] {
    return this.views.map(({ read }) => {
      const values: Value[] = [];
      read(values);
      return values;
    });
  }

  /** Takes over the FMU's values after the second of two tiny steps, but of the continuous ones only those that jumped. */
  adoptJumps(afterFirst: Value[][]): void {
    this.readSideViews();
    this.peek().forEach((values, k) => {
      const view = this.views[k]!;
      values.forEach((value, i) => {
        if (view.variables[i]!.variability !== 'continuous' || jumps(view.values[i]!, afterFirst[k]![i]!, value))
          view.values[i] = value;
      });
    });
  }
}

function show(echoes: readonly Echo[], written: readonly Value[]): void {
  for (const { values, index, slot } of echoes) values[index] = written[slot]!;
}

/** A value that merely moves does so about as far in both steps. */
function jumps(before: Value, between: Value, after: Value): boolean {
  if (Array.isArray(before))
    return before.some((element, i) => jumps(element, (between as Scalar[])[i]!, (after as Scalar[])[i]!));
  const [first, second] = [Math.abs(Number(between) - Number(before)), Math.abs(Number(after) - Number(between))];
  return !(Math.max(first, second) <= 100 * Math.min(first, second) + 1e-13 * Math.abs(Number(before)));
}
