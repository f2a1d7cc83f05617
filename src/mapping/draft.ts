import { arrayElement, elementCount, shapes } from '../fmi/array-sizes';
import { canReceive, usualInterface, type ModelDescription, type Variable } from '../fmi/description';
import type { Target } from '../iec61499/block-type';
import { namePins } from './pin-names';
import type { Direction } from './signals';
import { usualSync } from './synchronisation';
import { losslessType } from './type-table';

const links = [
  { name: 'outputs', direction: 'send', causality: 'output', port: 61550 },
  { name: 'inputs', direction: 'receive', causality: 'input', port: 61551 },
] as const satisfies { name: string; direction: Direction; causality: Variable['causality']; port: number }[];

/** A wrapper has no pins for arrays, so each element is mapped alone. A clock that ticks by time needs no pin. */
function mappable(description: ModelDescription, causality: Variable['causality']): Variable[] {
  const shapeOf = shapes(description, []);
  return description.variables.flatMap((variable) => {
    if (variable.causality !== causality || (causality === 'input' && !canReceive(variable))) return [];
    const shape = shapeOf(variable);
    return shape.length === 0
      ? variable
      : Array.from({ length: elementCount(shape) }, (_, index) => arrayElement(variable, shape, index));
  });
}

function channelTexts(description: ModelDescription): string[] {
  const used = links
    .map((link) => ({ ...link, mapped: mappable(description, link.causality) }))
    .filter(({ mapped }) => mapped.length > 0);
  const requests = used.flatMap(({ direction, mapped }) => mapped.map(({ name }) => ({ variable: name, direction })));
  const { pins } = namePins(
    used.map(({ name }) => name),
    requests,
  );

  let next = 0;
  return used.map(({ name, direction, port, mapped }) => {
    const entries = mapped.map((variable) => {
      const pin = pins[next++]!;
      const named = pin === variable.name ? '' : `, "pin": "${pin}"`;
      return `        { "variable": ${JSON.stringify(variable.name)}${named}, "type": "${losslessType[variable.storage]}" }`;
    });
    return `    {
      "name": "${name}",
      "protocol": "asn1-tcp",
      "connect": "127.0.0.1:${port}",
      "acknowledged": true,
      "${direction}": [
${entries.join(',\n')}
      ]
    }`;
  });
}

/** The text of a first mapping, with every input and output. It is plain JSON, so that any script can edit it. */
export function draftMapping(description: ModelDescription, modelPath: string, target: Target): string {
  const { start = 0, stop = start } = description.experiment;
  const end = Number.isFinite(stop) && stop > start ? `"stop": ${stop}, ` : '';
  const sync = usualSync(description, usualInterface(description));
  const channels = channelTexts(description);
  return `{
  "version": 1,
  "model": ${JSON.stringify(modelPath)},
  "target": "${target}",
  "time": { ${end}"speed": 1 },
  "sync": { "mode": "${sync.mode}", ${sync.mode === 'periodic' ? `"period": ${sync.period}` : '"horizon": 0.1'} },
  "channels": [${channels.length > 0 ? `\n${channels.join(',\n')}\n  ` : ''}]
}
`;
}
