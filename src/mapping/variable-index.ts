import { basename } from 'node:path';
import { suggestion } from '../base/nearest';
import type { Variable } from '../fmi/description';
import type { Fmu } from '../fmi/fmu';

/** Finds a model's variables by the names that users write. */
export class VariableIndex {
  private readonly byName: Map<string, Variable>;
  private suggestionsLeft = 20;

  constructor(private readonly fmu: Fmu) {
    this.byName = new Map(fmu.description.variables.map((variable) => [variable.name, variable]));
  }

  find(name: string): Variable | undefined {
    return this.byName.get(name);
  }

  /** The variables `name[1]`, `name[2]` and so on, which is how FMI 1 and 2 spell an array. It may start at 0. */
  elements(name: string): Variable[] {
    const elements: Variable[] = [];
    for (let i = this.byName.has(`${name}[0]`) ? 0 : 1; ; i++) {
      const element = this.byName.get(`${name}[${i}]`);
      if (!element) return elements;
      elements.push(element);
    }
  }

  /** The message for a name that `find` does not know. */
  unknown(name: string): string {
    const file = basename(this.fmu.file);
    const candidates = this.suggestionsLeft-- > 0 ? this.byName.keys() : [];
    return `'${name}' is not a variable of ${file}. ${suggestion(name, candidates, `'fmublock info' lists them.`)}`;
  }
}
