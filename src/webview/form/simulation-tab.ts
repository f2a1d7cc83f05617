import type { VariableRow } from '../../api/jobs/form/model-view';
import type { Preview } from '../../api/jobs/form/preview';
import { plural } from '../../base/text/words';
import { methodNames, type Method } from '../../solver/settings';
import { h } from '../dom';
import { TimePlots } from '../time-plots';
import { action, Dropdown, elsewhere, field, fileOptions, numberField, TextField } from './controls';
import type { Form, Part } from './form';
import type { FormState } from './messages';
import { VariableTree, type Cell } from './variable-tree';

const usualPlots = 8;

const isNumber = ({ storage }: VariableRow): boolean => storage !== 'String' && storage !== 'Binary';

/** The model alone, offline: its start values and solver, which are the mapping's, and its plots. */
export class SimulationTab implements Part {
  readonly element: HTMLElement;
  private readonly tree: VariableTree;
  private readonly plotted: Set<string>;
  private readonly plots = h('div', { class: 'plots' });
  private readonly stop = numberField('Stop time in s', 'default', (stop) => this.form.remember({ stop }));
  private readonly step = numberField('Output step in s', 'default', (step) => this.form.remember({ step }));
  private readonly maxStep = numberField('Longest step in s', 'default', (value) =>
    this.form.edit({ kind: 'maxStep', value }),
  );
  private readonly solver = new Dropdown('Solver', (method) =>
    this.form.edit({ kind: 'solver', method: method as Method }),
  );
  private readonly input = new Dropdown('Input file', (input) =>
    input === elsewhere ? this.form.send({ kind: 'browse', what: 'input' }) : this.form.remember({ input }),
  );
  /** Undefined while there is no mapping to change. */
  private start: Map<string, string> | undefined;

  constructor(private readonly form: Form) {
    const { variables } = form.model;
    const { remembered } = form;
    const known = new Set(variables.map(({ name }) => name));
    const outputs = variables.filter((it) => it.causality === 'output' && isNumber(it)).slice(0, usualPlots);
    this.plotted = new Set(remembered.plotted?.filter((name) => known.has(name)) ?? outputs.map(({ name }) => name));
    const ticks = {
      label: 'Plot',
      has: (name: string) => this.plotted.has(name),
      lock: (variable: VariableRow) => (isNumber(variable) ? undefined : 'Only a number can be plotted.'),
      set: (names: string[], isTicked: boolean) => {
        for (const name of names) this.plotted[isTicked ? 'add' : 'delete'](name);
        form.remember({ plotted: [...this.plotted] });
      },
    };
    this.tree = new VariableTree('Start values and plots', variables, ticks, [
      { header: 'Causality', kind: 'causality', cell: ({ causality }) => causality },
      { header: 'Start', kind: 'start', cell: (it) => (it.takesStart ? this.startCell(it) : it.start) },
      { header: 'Unit', kind: 'unit', cell: ({ unit }) => unit },
    ]);
    this.stop.show(remembered.stop);
    this.step.show(remembered.step);

    const simulate = action('Simulate the model', () => this.simulate());
    simulate.secondary = false;
    const controls = [this.stop, this.step, this.solver, this.maxStep, this.input];
    const bar = h(
      'div',
      { class: 'bar' },
      simulate,
      ...controls.map(({ element }) => field(element.ariaLabel!, element)),
    );
    const help =
      'This runs the model alone, as fast as it goes, and plots the ticked variables. Start values, the solver and its longest step go into the mapping, so they hold for every run.';
    this.plots.append(h('p', { class: 'aside' }, help));
    this.element = h('div', { class: 'simulation' }, bar, h('div', { class: 'split' }, this.tree.element, this.plots));
  }

  show({ content, choices }: FormState): void {
    const { input = '' } = this.form.remembered;
    this.start = content && new Map(content.start);
    this.tree.update();
    this.stop.element.placeholder = String(content?.stop ?? 'default');
    this.maxStep.show(content?.maxStep);
    this.maxStep.element.disabled = !content;
    this.solver.element.disabled = content?.solver === undefined;
    if (content?.solver === undefined) this.solver.show([['', content ? "the FMU's own" : '']], '');
    else
      this.solver.show(
        methodNames.map((it) => [it, it]),
        content.solver,
      );
    this.input.show([['', 'None'], ...fileOptions(choices.input, input), [elsewhere, 'Browse…']], input);
  }

  showPlot({ signals, omitted, warnings, error }: Preview): void {
    const notes = [...warnings, ...(omitted > 0 ? [`Not plotted: ${plural(omitted, 'further variable')}.`] : [])];
    this.plots.replaceChildren(
      h('p', { class: 'problem', role: 'alert' }, error),
      ...notes.map((text) => h('p', { class: 'aside' }, text)),
    );
    const group = new TimePlots();
    group.cover(signals);
    group.showSignals(this.plots, signals);
    // In a narrow form, the plots lie below the variables.
    this.plots.scrollIntoView({ block: 'nearest' });
  }

  private simulate(): void {
    const { stop, step, input } = this.form.remembered;
    if (![this.stop, this.step].every(({ element }) => element.reportValidity())) return;
    if (this.plotted.size === 0)
      return this.showPlot({ signals: [], omitted: 0, warnings: [], error: 'Tick a variable to plot.' });
    this.form.send({
      kind: 'simulate',
      stop,
      step,
      input: input === '' ? undefined : input,
      record: [...this.plotted],
    });
  }

  private startCell({ name, start }: VariableRow): Cell {
    const onChange = (value: string): void => {
      this.start?.set(name, value);
      this.form.edit({ kind: 'start', variable: name, value });
    };
    const text = new TextField(`The start value of ${name}`, onChange, { placeholder: start });
    const update = (): void => {
      text.element.disabled = !this.start;
      text.show(this.start?.get(name));
    };
    return { element: text.element, update };
  }
}
