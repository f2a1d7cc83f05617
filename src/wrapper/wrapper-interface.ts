import type { Scalar, Value } from '../base/value';
import type { BlockInterface, DataPin } from '../iec61499/block-type';
import { formatDataType } from '../iec61499/data-type';
import { formatLiteral } from '../iec61499/literal';
import { formatAddress, type ChannelPlan, type Component, type Signal } from '../mapping/component';
import { toWire, Unconvertible } from '../mapping/conversion';

/** Where the block listens or connects to, as its `ID` literal. */
export function addressLiteral({ address }: ChannelPlan): string {
  return `"${formatAddress(address)}"`;
}

/** The start value of a signal's variable, as a literal of the pin's type. */
export function initialLiteral(signal: Signal, { experiment }: Component): string | undefined {
  const [variable] = signal.variables;
  const start = experiment.values.find((given) => given.variable === variable)?.value ?? variable!.start;
  if (start === undefined) return undefined;
  const values: Value[] = [];
  values[signal.slots[0]!] = start;
  try {
    return formatLiteral(toWire(signal, () => undefined)(values) as Scalar, signal.type.name);
  } catch (error) {
    if (error instanceof Unconvertible) return undefined;
    throw error;
  }
}

function dataPin(signal: Signal): DataPin {
  const { name, pin, type, unit, variables } = signal;
  const description = variables[0]!.description?.replace(/\s+/g, ' ');
  const label = [pin === name ? undefined : name, description].filter(Boolean).join(': ');
  return {
    name: pin,
    type: formatDataType(type),
    comment: [label, unit && `[${unit}]`].filter(Boolean).join(' ') || undefined,
  };
}

export function wrapperInterface(component: Component): BlockInterface {
  const { channels } = component;
  return {
    eventInputs: [
      { name: 'INIT', comment: 'Opens the links if QI is true, and closes them otherwise' },
      { name: 'REQ', comment: 'Sends the inputs to the model' },
    ],
    eventOutputs: [
      { name: 'INITO', comment: 'The links were opened or closed' },
      { name: 'CNF', comment: 'The inputs were handed to their link' },
      { name: 'IND', comment: 'The model sent new outputs' },
    ],
    inputs: [
      { name: 'QI', type: 'BOOL', comment: 'Whether INIT opens or closes', initial: 'TRUE' },
      ...channels.map((channel) => ({
        name: channel.addressPin,
        type: 'WSTRING',
        comment: `Address of the channel ${channel.name}`,
        initial: addressLiteral(channel),
      })),
      ...channels.flatMap(({ receive }) =>
        receive.map((signal) => ({ ...dataPin(signal), initial: initialLiteral(signal, component) })),
      ),
    ],
    outputs: [
      { name: 'QO', type: 'BOOL', comment: 'All links are open' },
      { name: 'STATUS', type: 'WSTRING', comment: 'OK, or the status of the first link that is not open' },
      ...channels.flatMap(({ send }) => send.map(dataPin)),
    ],
  };
}
