// The bundle of an engine for loops in virtual time.
import { printLog as log } from '../../fmi/native/logging/log';
import { Hourglass } from '../virtual-time/hourglass';
import { serve, type LastUse, type LoadJob, type Premises } from '../serve';
import { SystemClock } from '../system-clock';
import { loadLoop } from './load-loop';
import { loadTrial } from './trial/load-trial';

let ownHourglass: Hourglass | undefined;

export const loadJob: LoadJob = (task, { recorder, scratch, endTask }) => {
  if (!('loop' in task)) throw new Error('This engine was launched for a loop.');
  const { loop, executable } = task;
  const clock = new SystemClock();
  const hourglass = loop.speed === undefined ? (ownHourglass ??= new Hourglass(clock.now)) : undefined;
  const surroundings = { clock, hourglass, recorder, log, scratch, ended: endTask };
  if (loop.trial) return loadTrial(loop, loop.trial, executable, surroundings);
  return loadLoop(loop, loop.plants.length > 1 ? executable.members : [executable], surroundings);
};

export const main = (premises: Premises): LastUse => serve(premises, loadJob);
