import { basename } from 'node:path';
import { hasErrors } from '../base/diagnostic';
import { CheckFailure } from '../base/failure';
import type { BlockType, Target } from '../iec61499/block-type';
import { legalIdentifier } from '../iec61499/identifier';
import type { CheckedMapping } from '../mapping/check';
import { endpointOf, unfitness } from './fitness';
import { endpointType } from './library';
import { wrapperInterface } from './wrapper-interface';
import { wrapperNetwork } from './wrapper-network';

/** The wrapper, then the communication types that 4diac's library lacks. Nothing for a mapping with no channel. */
export function wrapperTypes(
  { document, component, fmu }: CheckedMapping,
  target: Target,
  name = component.name,
): BlockType[] {
  const { channels } = component;
  for (const [i, channel] of channels.entries()) {
    const reason = unfitness(channel, target);
    if (reason) document.error(['channels', i], `No wrapper can be generated for channel '${channel.name}'. ${reason}`);
  }
  if (hasErrors(document.diagnostics)) throw new CheckFailure(document.diagnostics);
  if (channels.length === 0) return [];

  const pins = wrapperInterface(component);
  const wrapper: BlockType = {
    name: legalIdentifier(name, 'FMU'),
    comment: `${basename(fmu.file)} as a virtual component. Generated from ${basename(document.file)}; edits here are lost.`,
    interface: pins,
    network: wrapperNetwork(component, target, pins),
  };
  const endpoints = channels.flatMap((channel) => endpointType(target, endpointOf(channel)) ?? []);
  return [wrapper, ...new Map(endpoints.map((type) => [type.name, type])).values()];
}
