import { tokenOf, variablesOf, type ModelSpec, type SpecifiedVariable } from './model-spec';

const cTypes = { Float64: 'double', Int32: 'int32_t', Boolean: 'bool', String: 'char' };

/** `der(x)` is the member `der_x`, and `v[1]` is `v_1`. */
function memberOf(name: string): string {
  return name.replace(/\W+/g, '_').replace(/_$/, '');
}

function cString(text: string): string {
  const escape = (byte: number): string =>
    /[\w {}.-]/.test(String.fromCharCode(byte)) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`;
  return `"${[...Buffer.from(text)].map(escape).join('')}"`;
}

function writableIn({ causality, variability, start }: SpecifiedVariable): string {
  const running = causality === 'input' || variability === 'tunable';
  const modes = [
    start !== undefined && causality !== 'input' && 'SHELL_INSTANTIATED',
    causality === 'input' && '(SHELL_STRICT ? 0 : SHELL_INSTANTIATED)',
    start !== undefined && 'SHELL_INITIALISING',
    running && 'SHELL_EVENT_MODE',
    running && variability === 'continuous' && 'SHELL_CONTINUOUS_MODE',
  ];
  return modes.filter(Boolean).join(' | ') || '0';
}

function macro(name: string, rows: string[]): string {
  return [`#define ${name}`, ...rows].join(' \\\n    ');
}

/** The `variables.h` that the shell includes. */
export function variablesHeader(spec: ModelSpec): string {
  const variables = variablesOf(spec);
  const offset = (name: string): string => `offsetof(Model, ${memberOf(name)})`;
  const members = variables.map(
    ({ name, type }) => `    ${cTypes[type]} ${memberOf(name)}${type === 'String' ? '[SHELL_TEXT_SIZE]' : ''};`,
  );
  const starts = variables.map(
    ({ name, type, start }) =>
      `.${memberOf(name)} = ${type === 'String' ? cString(String(start ?? '')) : String(start ?? 0)},`,
  );
  const states = variables.filter(({ state }) => state);
  return `${[
    `typedef struct {\n${members.join('\n')}\n} Model;`,
    `#define SHELL_TOKEN ${cString(tokenOf(spec))}`,
    `#define SHELL_STRICT ${spec.strict ? 1 : 0}`,
    `#define SHELL_INDICATOR_COUNT ${spec.indicators ?? 0}`,
    macro(
      'SHELL_VARIABLES',
      variables.map((it) => `{${cString(it.name)}, SHELL_${it.type}, ${offset(it.name)}, ${writableIn(it)}},`),
    ),
    macro(
      'SHELL_STATES',
      states.map(({ name, nominal = 1 }) => `{${offset(name)}, ${offset(`der(${name})`)}, ${nominal}},`),
    ),
    macro('SHELL_START_VALUES', starts),
  ].join('\n\n')}\n`;
}
