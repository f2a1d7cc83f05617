// The bundle of an engine that runs in real time, or in time that a controller drives.
import { printLog as log } from '../fmi/native/logging/log';
import { isDriven } from '../mapping/resolve/component';
import { compileEarly } from './real-time/runtime-tuning';
import { serve, type LastUse, type LoadJob, type Premises } from './serve';

const loadJob: LoadJob = async (task, workplace) => {
  if (!('component' in task)) return (await import('./loop/main')).loadJob(task, workplace);
  const { recorder, scratch, leave: ended } = workplace;
  const { executable, component, isHeld, test } = task;
  if (isDriven(component)) {
    const { loadDriven } = await import('./driven/load-driven');
    return loadDriven(component, executable, { recorder, ended, log });
  }
  compileEarly();
  const { realTimeJob } = await import('./real-time/real-time-job');
  return realTimeJob(component, executable, { recorder, ended, log, scratch, isHeld, test });
};

export const main = (premises: Premises): LastUse => serve(premises, loadJob);
