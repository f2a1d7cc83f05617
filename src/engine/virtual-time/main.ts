// The bundle of an engine that simulates a model alone.
import { printLog } from '../../fmi/native/logging/log';
import { loadModel } from '../../simulation/load-model';
import { serve, type LastUse, type LoadJob, type Premises } from '../serve';
import { SystemClock } from '../system-clock';
import { Hourglass } from './hourglass';
import { SimulationJob } from './simulation-job';

const loadJob: LoadJob = (task, { recorder, endTask }) => {
  if (!('plan' in task)) throw new Error('This engine was launched for a model alone.');
  const model = loadModel(
    { ...task.plan, executable: task.executable, looksAhead: false, usesThreads: true },
    printLog,
  );
  const clock = new SystemClock();
  const hourglass = new Hourglass(clock.now);
  const ended = (): void => {
    model.close();
    endTask();
  };
  return new SimulationJob(model, task.plan, { clock, hourglass, recorder, ended });
};

export const main = (premises: Premises): LastUse => serve(premises, loadJob);
